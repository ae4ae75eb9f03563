package serve

import (
	"net/http"
	"testing"
)

func TestEchoRoute(t *testing.T) {
	s := start(t, &plainConfig{routes: noRoutes})
	const target = "/.aauth/check/a%2Fb//../%41?q=5"
	req, err := http.NewRequestWithContext(t.Context(), http.MethodPost, "http://"+s.address+target, nil)
	if err != nil {
		t.Fatal(err)
	}
	resp, err := client.Do(req)
	if err != nil {
		t.Fatal(err)
	}
	resp.Body.Close()
	if resp.StatusCode != http.StatusMethodNotAllowed {
		t.Errorf("a POST got %d", resp.StatusCode)
	}
	_, body := s.get(target)
	wantAll(t, body, `"target":"`+target+`"`, `"time":"`)
	for _, size := range []string{"30721", "-1", "x"} {
		if status, body := s.get("/.aauth/check/pad/" + size); status != http.StatusBadRequest {
			t.Errorf("a padding of %s got %d %s", size, status, body)
		}
	}
	wantAll(t, s.log.String(), `"route":"/.aauth/check/*"`)
	wantNone(t, s.log.String(), "a%2Fb")
}
