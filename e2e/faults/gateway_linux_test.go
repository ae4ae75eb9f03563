//go:build faults

package faults

import (
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
)

func TestAGibibytePassesTheProxyAndTheGateway(t *testing.T) {
	const size, limitMB = 1 << 30, 100
	content := func() io.Reader { return io.LimitReader(rand.NewChaCha8([32]byte{}), size) }
	summary := func(r io.Reader) string {
		sum := crc32.NewIEEE()
		n, err := io.Copy(sum, r)
		return fmt.Sprint(n, sum.Sum32(), err)
	}
	upstream := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			_, _ = io.Copy(w, content())
		} else {
			fmt.Fprint(w, summary(r.Body))
		}
	}))
	defer upstream.Close()
	s := stacktest.New(t)
	gateway := s.Gateway(t, `resources:
  - issuer: $GATEWAY
    name: Files
    person_servers: ["$PS"]
    access_server: $AS
    upstream: {url: "`+upstream.URL+`", timeout: 5m}
    scopes: {files: Use your files}
    routes:
      - {match: /file, scopes: [files]}
      - {match: /signed, scopes: [files], signed_body: true}
`)
	base, proxy := s.CLI(t, stacktest.NewPerson("demo")).Proxy(t, s.URL(stack.Gateway).String())
	whole := summary(content())

	// The first upload meets the challenge, and the person's consent, on its way.
	for _, upload := range []struct {
		path   string
		length int64
	}{{"/signed", size}, {"/file", -1}} {
		req := expect.Value(http.NewRequestWithContext(t.Context(), http.MethodPut, base+upload.path, content()))(t)
		req.ContentLength = upload.length
		req.Header.Set("Content-Type", "application/octet-stream")
		resp := expect.Value(http.DefaultClient.Do(req))(t)
		if got := expect.Value(io.ReadAll(resp.Body))(t); string(got) != whole {
			t.Errorf("PUT %s: %d %s, want %s", upload.path, resp.StatusCode, got, whole)
		}
		resp.Body.Close()
	}
	resp := expect.Value(http.Get(base + "/file"))(t)
	defer resp.Body.Close()
	if got := summary(resp.Body); got != whole {
		t.Errorf("GET: %d %s, want %s", resp.StatusCode, got, whole)
	}

	for name, pid := range map[string]int{"aauth proxy": proxy, "the gateway": gateway.PID()} {
		peak := stacktest.Megabytes(t, pid, "VmHWM")
		if t.Logf("%s peaked at %.0f MB", name, peak); peak >= limitMB {
			t.Errorf("%s is to stay under %d MB", name, limitMB)
		}
	}
}
