const posts = [{ headline: 'Hello', body: 'For members.', views: 1, analysis: 'For subscribers.' }];

export default {
  Query: {
    posts: () => posts,
  },
  Mutation: {
    addPost(_, { headline, body }, { viewer }) {
      const post = { headline, body, views: 0, authorId: viewer.id };
      posts.push(post);
      return post;
    },
  },
};
