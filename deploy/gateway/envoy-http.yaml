# Envoy in front of an API, with the gateway deciding each request.
# docs/gateway-proxies.md explains it. Change these addresses wherever they appear:
#
#   localhost:8000   the host of the resource's issuer
#   127.0.0.1:8000   where this proxy listens
#   127.0.0.1:3000   the API
#   127.0.0.1:5600   the gateway's --listen
#   127.0.0.1:5602   the gateway's --ext-authz-listen

static_resources:
  listeners:
    - address: {socket_address: {address: 127.0.0.1, port_value: 8000}}
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: api
                use_remote_address: true
                upgrade_configs: [{upgrade_type: websocket}]
                # The signature is on the path as it was sent.
                normalize_path: false
                merge_slashes: false
                path_with_escaped_slashes_action: KEEP_UNCHANGED
                # Envoy takes the gateway's own 5xx for a failure, and drops its headers and body.
                local_reply_config:
                  mappers:
                    - filter:
                        and_filter:
                          filters:
                            - response_flag_filter: {flags: [UAEX]}
                            - status_code_filter: {comparison: {op: EQ, value: {default_value: 503, runtime_key: aauth.unavailable}}}
                      headers_to_add: [{header: {key: retry-after, value: "5"}}]
                      body_format_override: {json_format: {error: temporarily_unavailable}}
                route_config:
                  virtual_hosts:
                    - name: api
                      # Never "*", or a client could have another resource's routes applied.
                      domains: ["localhost:8000", "localhost"]
                      routes:
                        # The protocol's own routes.
                        - match: {prefix: /.aauth/}
                          route: {cluster: gateway, timeout: 90s}
                          typed_per_filter_config:
                            envoy.filters.http.ext_authz:
                              "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthzPerRoute
                              disabled: true
                        - match: {path: /.well-known/aauth-resource.json}
                          route: {cluster: gateway}
                          typed_per_filter_config:
                            envoy.filters.http.ext_authz:
                              "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthzPerRoute
                              disabled: true
                        - match: {prefix: /}
                          route: {cluster: api, auto_host_rewrite: true, timeout: 0s}
                http_filters:
                  - name: envoy.filters.http.ext_authz
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.ext_authz.v3.ExtAuthz
                      failure_mode_allow: false
                      status_on_error: {code: ServiceUnavailable}
                      encode_raw_headers: true
                      with_request_body: {max_request_bytes: 4194304, allow_partial_message: false}
                      # A signature can cover any header, and the gateway must see one to have it removed.
                      allowed_headers: {patterns: [{safe_regex: {regex: ".+"}}]}
                      disallowed_headers: {patterns: [{exact: connection}]}
                      http_service:
                        # No path_prefix: the question's path is taken for the client's.
                        server_uri: {uri: "http://check", cluster: check, timeout: 30s}
                        authorization_request:
                          # Without with_request_body, make this "hidden". Never remove it, or a client could set it.
                          headers_to_add: [{key: x-aauth-bodies, value: shown}]
                        authorization_response:
                          # Who is calling, and the API's credential.
                          allowed_upstream_headers:
                            patterns: [{prefix: x-aauth-}, {exact: authorization}, {exact: x-api-key}]
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router

  clusters:
    - name: api
      type: STRICT_DNS
      dns_lookup_family: V4_PREFERRED
      load_assignment:
        cluster_name: api
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: 127.0.0.1, port_value: 3000}}}
    - name: gateway
      type: STRICT_DNS
      dns_lookup_family: V4_PREFERRED
      load_assignment:
        cluster_name: gateway
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: 127.0.0.1, port_value: 5600}}}
      typed_extension_protocol_options:
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          common_http_protocol_options: {idle_timeout: 60s}
          explicit_http_config: {http_protocol_options: {}}
    - name: check
      type: STRICT_DNS
      dns_lookup_family: V4_PREFERRED
      load_assignment:
        cluster_name: check
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: 127.0.0.1, port_value: 5602}}}
      typed_extension_protocol_options:
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          common_http_protocol_options: {idle_timeout: 60s}
          explicit_http_config: {http_protocol_options: {}}
