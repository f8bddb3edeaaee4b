schema: schema.graphql
policy: policy.yaml

viewers:
  reader: { roles: [USER], level: BASIC }
  editor: { roles: [EDITOR] }

cases:
  - { viewer: guest, field: Post.headline, expect: allow }
  - { viewer: guest, field: Post.body, expect: deny }
  - { viewer: reader, field: Post.analysis, expect: deny }
  - { viewer: reader, page: /desk/drafts, expect: deny }
  - { viewer: editor, action: report.export, expect: deny }
  - name: an editor writes, and sees the figures
    viewer: editor
    operation: 'mutation { addPost(headline: "News", body: "Text") { views } }'
    expect: allow
