import type { Viewer } from 'fieldwarden';
import { GraphQLError } from 'graphql';
import { LessThan, type Repository } from 'typeorm';
import type { Post } from './post.js';

interface Context {
  viewer: Viewer;
}

interface PageArgs {
  first: number | null;
  after?: string | null;
}

interface PostPage {
  nodes: Post[];
  next: number | null;
  totalCount(): Promise<number>;
}

type PostText = Partial<Record<'headline' | 'summary' | 'body' | 'analysis', string | null>>;
type Resolvers = Record<string, Record<string, (parent: never, args: never, context: Context) => unknown>>;

const MAX_PAGE = 100;
const MAX_HEADLINE = 200;
const MAX_TEXT = 16_000;

/** The newsroom's resolvers. None of them checks access: schema.graphql has done so before they run. */
export function createResolvers(posts: Repository<Post>): Resolvers {
  async function page(draft: boolean, { first, after }: PageArgs): Promise<PostPage> {
    if (first === null || first < 1 || first > MAX_PAGE) throw badInput(`Set first to 1 to ${MAX_PAGE}.`);
    const rows = await posts.find({
      where: { draft, ...(after ? { id: LessThan(postId(after)) } : {}) },
      order: { id: 'DESC' },
      take: first + 1,
    });
    const nodes = rows.slice(0, first);
    const next = rows.length > first ? (nodes.at(-1)?.id ?? null) : null;
    return { nodes, next, totalCount: () => posts.countBy({ draft }) };
  }

  async function existing(id: number): Promise<Post> {
    const post = await posts.findOneBy({ id });
    if (post) return post;
    throw new GraphQLError(`There is no post ${id}.`, { extensions: { code: 'NOT_FOUND' } });
  }

  return {
    Query: {
      posts: (_, args: PageArgs) => page(false, args),
      drafts: (_, args: PageArgs) => page(true, args),
      post: (_, { id }: { id: string }) => posts.findOneBy({ id: postId(id), draft: false }),
      menu: (_, __, { viewer }) =>
        viewer
          .rules('PAGE')
          .map((rule) => ({ path: rule.key.replace(/\/\*$/, '') || '/', label: rule.value }))
          .filter(({ path, label }) => label !== null && viewer.allows('PAGE', path)),
      invitation: () => 'Sign in to read past the headlines.',
      figures: () => ({
        published: () => posts.countBy({ draft: false }),
        drafts: () => posts.countBy({ draft: true }),
        revenueCents: async () => (await posts.sum('revenueCents')) ?? 0,
      }),
    },
    Mutation: {
      async createPost(_, { input }: { input: PostText }, { viewer }) {
        const post = { ...checked(input), authorId: String(viewer.id), draft: true, revenueCents: 0 };
        const { identifiers } = await posts.insert(post);
        return existing(Number(identifiers[0]?.id));
      },
      async editPost(_, { id, input }: { id: string; input: PostText }) {
        if (Object.keys(input).length > 0) await posts.update({ id: postId(id) }, checked(input));
        return existing(postId(id));
      },
      async publishPost(_, { id }: { id: string }) {
        const publishedAt = new Date().toISOString();
        await posts.update({ id: postId(id), draft: true }, { draft: false, publishedAt });
        return existing(postId(id));
      },
      async deletePost(_, { id }: { id: string }) {
        const post = await existing(postId(id));
        await posts.delete({ id: post.id });
        return true;
      },
    },
    Post: {
      // An id is enough: the built-in User loads the rest, in one batch for the whole page.
      author: (post: Post) => ({ id: post.authorId }),
    },
  };
}

function checked({ headline, ...texts }: PostText): Partial<Post> {
  if (Object.values(texts).some((text) => text !== null && text.length > MAX_TEXT)) {
    throw badInput(`Keep summary, body and analysis to ${MAX_TEXT} characters each.`);
  }
  if (headline === undefined) return texts;
  if (!headline?.trim() || headline.length > MAX_HEADLINE) {
    throw badInput(`Give a headline of 1 to ${MAX_HEADLINE} characters.`);
  }
  return { ...texts, headline };
}

function postId(id: string): number {
  if (!/^\d{1,9}$/.test(id)) throw badInput('A post id is a whole number, such as "3".');
  return Number(id);
}

function badInput(message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code: 'BAD_USER_INPUT' } });
}
