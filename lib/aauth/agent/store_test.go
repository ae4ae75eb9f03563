package agent_test

import (
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"unicode/utf16"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/internal/testparty"
)

func enrolment() *agent.Enrolment {
	provider := aauth.MustServerID("https://agents.example")
	return &agent.Enrolment{
		Agent: testparty.Must(aauth.NewAgentID("a1", provider)), Provider: provider,
		PersonServer: aauth.MustServerID("https://ps.example"), Key: aauth.GenerateKey(), TwoKey: true,
	}
}

func fingerprint(e *agent.Enrolment) string {
	return fmt.Sprint(e.Agent, e.Provider, e.PersonServer, e.TwoKey, testparty.Must(aauth.NewPublicKey(e.Key.Public())).Thumbprint())
}

func TestStoreKeepsOneEnrolmentForAName(t *testing.T) {
	store := agent.Store{Dir: filepath.Join(t.TempDir(), "keys")}
	_, err := store.Load("main")
	want(t, "missing", errors.Is(err, fs.ErrNotExist), true)

	var wg sync.WaitGroup
	saved := make(chan *agent.Enrolment, 8)
	for range cap(saved) {
		wg.Go(func() {
			e := enrolment()
			e.Key = testparty.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
			if err := store.Save("main", e); err == nil {
				saved <- e
			} else if !errors.Is(err, fs.ErrExist) {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	want(t, "winners", len(saved), 1)
	want(t, "loaded", fingerprint(testparty.Must(store.Load("main"))), fingerprint(<-saved))
	want(t, "files", len(testparty.Must(os.ReadDir(store.Dir))), 1)
	want(t, "file mode", testparty.Must(os.Stat(filepath.Join(store.Dir, "main.json"))).Mode().Perm(), 0o600)
	want(t, "directory mode", testparty.Must(os.Stat(store.Dir)).Mode().Perm(), 0o700)
	want(t, "names", fmt.Sprint(testparty.Must(store.Names())), "[main]")
	wantText(t, store.Save("../main", enrolment()), "lower-case")
	want(t, "remove", store.Remove("main"), nil)
	want(t, "names after", len(testparty.Must(store.Names())), 0)
}

func TestStoreReadsWhatEditorsSave(t *testing.T) {
	store, e := agent.Store{Dir: t.TempDir()}, enrolment()
	want(t, "save", store.Save("main", e), nil)
	path := filepath.Join(store.Dir, "main.json")
	text := string(testparty.Must(os.ReadFile(path)))
	key, b64 := e.Key.(ed25519.PrivateKey), base64.RawURLEncoding.EncodeToString
	withKey := func(key string) string { return text[:strings.Index(text, `"key"`)] + `"key":` + key + "}" }
	var wide []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for name, c := range map[string]struct{ content, why string }{
		"BOM and CRLF": {content: "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n") + "\r\n"},
		"a new member": {content: strings.Replace(text, "{", `{"later":1,`, 1)},
		"a JWK":        {content: withKey(fmt.Sprintf(`{"kty":"OKP","crv":"Ed25519","x":%q,"d":%q}`, b64(key[32:]), b64(key[:32])))},
		"empty":        {"", "it is empty"},
		"UTF-16":       {string(wide), "UTF-16"},
		"cut short":    {text[:len(text)/2], "not valid JSON at byte"},
		"newer":        {strings.Replace(text, `"version": 1`, `"version": 2`, 1), "use a newer one"},
		"bad provider": {strings.Replace(text, `"https://agents.example"`, `"https://agents.example/"`, 1), "trailing slash"},
		"no key":       {withKey("null"), "private key"},
		"too large":    {text + strings.Repeat(" ", 1<<20), "large"},
	} {
		t.Run(name, func(t *testing.T) {
			want(t, "write", os.WriteFile(path, []byte(c.content), 0o600), nil)
			loaded, err := store.Load("main")
			if c.why != "" {
				wantText(t, err, c.why)
				wantText(t, err, path)
				return
			}
			testparty.WantCode(t, err, "")
			want(t, "loaded", fingerprint(loaded), fingerprint(e))
		})
	}
	want(t, "write", errors.Join(os.WriteFile(path, []byte(text), 0o600), os.Chmod(path, 0o644)), nil)
	_, err := store.Load("main")
	wantText(t, err, "chmod 600")
	want(t, "printed", fmt.Sprintf("%+v", e), e.Agent.String())
}
