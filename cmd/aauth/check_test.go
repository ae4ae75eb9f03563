package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"aauth.example/stack/internal/server/serve/echo"
)

func TestCheckPrintsFindingsAndFails(t *testing.T) {
	mux := http.NewServeMux()
	mux.HandleFunc(echo.Prefix, func(w http.ResponseWriter, r *http.Request) { _ = echo.Serve(w, r) })
	server := httptest.NewServer(mux)
	defer server.Close()

	var stdout, stderr strings.Builder
	status := run(t.Context(), []string{"check", "-v", server.URL}, strings.NewReader(""), &stdout, &stderr)
	if status != exitFailed || !strings.Contains(stdout.String(), "serves no AAuth metadata under /.well-known/. Fix: ") {
		t.Errorf("got status %d and:\n%s", status, &stdout)
	}
	if hops := stderr.String(); !strings.Contains(hops, "(30720 bytes)") || len(hops) > 20<<10 {
		t.Errorf("--verbose printed %d bytes:\n%.2000s", len(hops), hops)
	}
}
