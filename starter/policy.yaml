# yaml-language-server: $schema=node_modules/fieldwarden/schema/policy.schema.json
roles:
  - name: ADMIN
    inherits: [EDITOR]
  - name: EDITOR
    inherits: [USER]
    permissions: [post:write]
  - name: USER

rules:
  - { type: PAGE, key: /, audience: ANYONE, value: Home }
  - { type: PAGE, key: /desk/*, roles: [EDITOR], value: Desk }
  - { type: ACTION, key: report.export, roles: [ADMIN] }
