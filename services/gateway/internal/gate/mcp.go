package gate

import (
	"net/http"

	"aauth.example/stack/lib/aauth"
)

// newMCP returns the handler of the MCP server's path.
func (s *site) newMCP() (http.Handler, error) {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.refuse(w, r, aauth.ErrForbidden.Withf("this MCP message is not relayed"))
	}), nil
}
