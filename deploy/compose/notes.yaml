# The gateway's file in compose.yaml. The gateway takes a change to it at once.
resources:
  - issuer: http://gateway.localhost:5600
    name: Notes
    description: Your notes.
    person_servers: ["http://ps.localhost:5100"]
    access_server: http://as.localhost:5500
    upstream:
      url: http://notes:5690
      headers:
        Authorization: {prefix: "Bearer ", env: NOTES_SECRET}
    scopes:
      notes.read: Read your notes
      notes.write: Change your notes
    routes:
      - {match: GET /status, public: true}
      - {match: GET /notes, scopes: [notes.read]}
      - {match: GET /notes/, scopes: [notes.read]}
      - {match: GET /events, scopes: [notes.read]}
      - {match: POST /notes, scopes: [notes.write]}
      - {match: "PUT /notes/{id}", scopes: [notes.write]}
      - {match: "DELETE /notes/{id}", scopes: [notes.write], operation: deleteNote, description: Delete a note for good., approve: each-call}
    mcp:
      path: /mcp
      tools:
        "*": {}
        delete_note: {approve: each-call}
