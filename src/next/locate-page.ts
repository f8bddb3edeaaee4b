import { NextRequest } from 'next/server.js';
import type { NextAccessOptions } from './types.js';

type RoutingConfig = NonNullable<NextAccessOptions['nextConfig']>;

/** A request's page as PAGE rules name it: with no base path and no locale. */
interface PageLocation {
  readonly pathname: string;
  readonly search: string;
  /** The address of another page, under the same base path and in the same locale. */
  readonly addressOf: (path: string) => URL;
}

export function locatePage(request: NextRequest, given: RoutingConfig = {}): PageLocation {
  const { basePath = process.env.__NEXT_BASE_PATH, i18n = builtInLocales() } = given;
  let url = request.nextUrl;
  // With AUTH_URL set, Auth.js passes on a request that it rebuilt without the site's configuration.
  if (!url.basePath && (basePath || !url.locale)) {
    if (!i18n && process.env.__NEXT_I18N_SUPPORT) {
      throw new TypeError(
        'The locale of the request is unknown. Give createNextAccess the option nextConfig: { i18n }.',
      );
    }
    url = new NextRequest(withBasePathFirst(url.href, { basePath, i18n }), {
      headers: request.headers,
      nextConfig: { basePath, i18n },
    }).nextUrl;
  }

  const { pathname, search, locale, defaultLocale } = url;
  const locales = (i18n?.locales ?? [locale]).map((each) => each.toLowerCase());
  return {
    pathname,
    search,
    addressOf(path) {
      const hasLocale = locales.includes(path.split(/[/?#]/)[1]?.toLowerCase() ?? '');
      const prefix = locale && locale !== defaultLocale && !hasLocale ? `/${locale}` : '';
      return new URL(url.basePath + prefix + path, url.href);
    },
  };
}

/** With a base path and a locale, Next.js tells the proxy `/de/shop/de/billing` for `/shop/de/billing`. */
function withBasePathFirst(href: string, { basePath, i18n }: RoutingConfig): URL {
  const url = new URL(href);
  if (!basePath || `${url.pathname}/`.startsWith(`${basePath}/`)) return url;
  const locale = i18n?.locales.find((each) => `${url.pathname}/`.startsWith(`/${each}${basePath}/`));
  if (locale) url.pathname = url.pathname.slice(locale.length + 1);
  return url;
}

/** Next.js replaces this expression when it builds the proxy: by the configuration, or by '' if there is none. */
function builtInLocales(): RoutingConfig['i18n'] {
  const config: unknown = process.env.__NEXT_I18N_CONFIG;
  return typeof config === 'object' ? (config as RoutingConfig['i18n']) : undefined;
}
