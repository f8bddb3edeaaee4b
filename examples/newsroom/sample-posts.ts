import type { Post } from './post.js';

/** The made-up stories that a new newsroom starts with, oldest first. */
export function samplePosts(authorId: string): Omit<Post, 'id'>[] {
  const published = { authorId, notes: null, draft: false, publishedAt: new Date().toISOString() };
  return [
    {
      ...published,
      headline: 'Library to open on Sundays',
      summary: 'A six-month trial starts in spring.',
      body: 'The reading rooms will open from ten to four, staffed by moving hours from Monday mornings.',
      analysis: 'The trial costs nothing, which is why it passed; keeping it will need a budget line.',
      notes: 'Ask for visitor numbers after the first month.',
      revenueCents: 12_400,
    },
    {
      ...published,
      headline: 'Night buses return to the harbour line',
      summary: 'Service resumes after two years.',
      body: 'Buses will run every half hour until three on Fridays and Saturdays, at the daytime fare.',
      analysis: 'The line breaks even at forty riders a trip. Before the pause it averaged thirty-one.',
      revenueCents: 30_950,
    },
    {
      ...published,
      headline: 'Old bridge closes for repairs',
      summary: 'Expect detours until autumn.',
      body: 'Inspectors found corroded bearings under the east span. A footpath stays open throughout.',
      analysis: 'Repair buys fifteen years for a third of the price of a new crossing.',
      revenueCents: 58_200,
    },
    {
      authorId,
      draft: true,
      publishedAt: null,
      headline: 'Market hall may get a new roof',
      summary: 'Three bids are in.',
      body: 'The council is due to choose between them next month.',
      analysis: null,
      notes: 'Two of the bids are still unconfirmed.',
      revenueCents: 0,
    },
  ];
}
