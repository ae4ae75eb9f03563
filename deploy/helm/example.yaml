# All four parties, with an MCP server in the cluster behind the gateway.
image:
  prefix: registry.example/aauth
  tag: "1"

settings:
  trusted-proxies: [10.244.0.0/16] # the Ingress controller's addresses

ingress:
  className: nginx
  annotations:
    cert-manager.io/cluster-issuer: letsencrypt
    nginx.ingress.kubernetes.io/proxy-buffer-size: 32k
    nginx.ingress.kubernetes.io/proxy-busy-buffers-size: 64k
    nginx.ingress.kubernetes.io/proxy-read-timeout: "90"

networkPolicy:
  proxy:
    - namespaceSelector:
        matchLabels: {kubernetes.io/metadata.name: ingress-nginx}
  postgres:
    - ipBlock: {cidr: 10.0.8.0/24}

agentprovider:
  enabled: true
  host: agents.example.com
  existingSecret: agentprovider

personserver:
  enabled: true
  host: ps.example.com
  existingSecret: personserver

accessserver:
  enabled: true
  host: as.example.com
  existingSecret: accessserver
  settings:
    policy: cedar
  files:
    main.cedar: |
      // Whoever has an account here may approve anything for their own agents.
      @id("accounts")
      permit (principal, action, resource);

gateway:
  enabled: true
  existingSecret: gateway
  settings:
    resources:
      - issuer: https://notes.example.com
        name: Notes
        person_servers: [https://ps.example.com]
        access_server: https://as.example.com
        upstream:
          url: http://notes:3000
          headers:
            Authorization: {prefix: "Bearer ", file: /etc/aauth/secrets/upstream}
        mcp:
          tools:
            "*": {}
  egress:
    - to:
        - podSelector:
            matchLabels: {app: notes}
      ports:
        - port: 3000
