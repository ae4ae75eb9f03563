package aauth_test

import (
	"testing"

	"aauth.example/stack/lib/aauth"
)

func TestLinkMeansNothingToAShell(t *testing.T) {
	for url, want := range map[string]string{
		"https://ps.example/a-b/%2F~c.d":     "https://ps.example/a-b/%2F~c.d?code=%24A",
		"http://[::1]:5100/decide":           "http://[::1]:5100/decide?code=%24A",
		"https://ps.example/$(a)`b`\"'&|<>^": "https://ps.example/%24%28a%29%60b%60%22%27%26%7C%3C%3E%5E?code=%24A",
	} {
		if got := (aauth.Interaction{URL: url, Code: "$A"}).Link(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
