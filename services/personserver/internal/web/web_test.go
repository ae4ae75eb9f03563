package web

import (
	"testing"

	"aauth.example/stack/internal/server/page"
)

func TestTemplatesParse(t *testing.T) {
	if _, err := NewSite(page.Config{Name: "Person Server", Issuer: "https://ps.example"}); err != nil {
		t.Fatal(err)
	}
}
