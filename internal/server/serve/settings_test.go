package serve

import (
	"fmt"
	"io"
	"net"
	"reflect"
	"strings"
	"testing"

	"aauth.example/stack/internal/server/secret"
	"aauth.example/stack/internal/test/pgtest"
)

func parsed[C Config](t *testing.T, cfg C, args ...string) (C, error) {
	t.Helper()
	s := newSettings(program, cfg)
	if _, err := s.parse(program, args, Streams{Out: io.Discard, Err: io.Discard}); err != nil {
		return cfg, err
	}
	return cfg, s.faults.err()
}

func TestFaultsAreReportedTogether(t *testing.T) {
	t.Setenv("AAUTH_HELLO_ISSUER", "https://Hello.example")
	t.Setenv("AAUTH_HELLO_LISTN", ":80")
	t.Setenv("AAUTH_HELLO_DEV", "perhaps")
	_, err := command(t, &plainConfig{}, "--policy=magic", "--drafts", "07", "--trusted-proxies=10.0.0.0/33", "--listen=8080",
		"--peers=http://localhost:1", "--tls-cert=x", "--host-map=ps.example", "--log-level=loud", "--ca-roots", file(t, "junk"))
	text := fmt.Sprint(err)
	wantAll(t, text, "--issuer (AAUTH_HELLO_ISSUER)", "lower case", "AAUTH_HELLO_LISTN: there is no such setting", "--dev (",
		"use one of stub, keycloak", "unknown draft", "10.0.0.0/8", "host:port or :port", "only for development",
		"--tls-key (", "host=address:port", "--log-level (", "holds no certificate")
	wantNone(t, text, "it is required; give this server's")
}

func TestStatefulFaults(t *testing.T) {
	t.Setenv("DATABASE_URL", "")
	for args, want := range map[string]string{
		"":                                     "required outside development mode",
		"--dev":                                "--database-url (AAUTH_HELLO_DATABASE_URL): it is required",
		"--secret=" + secret.Demo:              "--secret (AAUTH_HELLO_SECRET): the demo's secret is public",
		"--previous-secrets=" + secret.Demo:    "start from an empty database",
		"--secret=hunter2":                     "at least 32 characters",
		"--key-rotation=1m":                    "at least 1h",
		"--issuer=http://localhost:5100":       "or set --dev",
		"--issuer=https://ps.example/":         "remove the trailing slash",
		"--database-url=postgres://u:hunter2%": "not a usable Postgres URL",
		"--nonesuch":                           "unknown flag --nonesuch",
		"keys list":                            "--database-url (",
	} {
		_, err := command(t, &statefulConfig{}, strings.Fields(args)...)
		wantAll(t, fmt.Sprint(err), want)
		wantNone(t, fmt.Sprint(err), "hunter2")
	}
}

func TestListsLoadTheSameWithSpaces(t *testing.T) {
	want, err := parsed(t, &plainConfig{}, "--peers=https://a.example,https://b.example", "--scopes=a,b", "--drafts=01,11",
		"--host-map=a=b:1,c=d:2", "--names=a=x y;b=z")
	if err != nil || len(want.Peers) != 2 || len(want.HostMap) != 2 || want.Names["a"] != "x y" {
		t.Fatalf("%+v, %v", want, err)
	}
	t.Setenv("AAUTH_HELLO_PEERS", " https://a.example ,  https://b.example,\n")
	t.Setenv("AAUTH_HELLO_SCOPES", "a b")
	t.Setenv("AAUTH_HELLO_POLICY", "")
	t.Setenv("AAUTH_HELLO_LOG_LEVEL", "")
	got, err := parsed(t, &plainConfig{}, "--drafts", "01, 11", "--host-map", "a = b:1, c=d:2", "--names", "a = x y; b=z;")
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
}

func TestSecretsFromFiles(t *testing.T) {
	for _, content := range []string{"s3 cret", "s3 cret\n", "\ufeffs3 cret\r\n\r\n"} {
		t.Setenv("AAUTH_HELLO_API_KEY_FILE", file(t, content))
		if cfg, err := parsed(t, &plainConfig{}); err != nil || cfg.APIKey != "s3 cret" {
			t.Errorf("%q loaded as %q, %v", content, string(cfg.APIKey), err)
		}
	}
	for content, want := range map[string]string{"\n": "is empty", "s\x00e\x00": "UTF-16", "a\nb": "more than one line", strings.Repeat("a", 1<<17): "right file"} {
		_, err := parsed(t, &plainConfig{}, "--api-key-file", file(t, content))
		wantAll(t, fmt.Sprint(err), "--api-key-file (AAUTH_HELLO_API_KEY_FILE)", want)
	}

	t.Setenv("AAUTH_HELLO_API_KEY_FILE", "")
	cfg, _ := parsed(t, &statefulConfig{}, "--previous-secrets-file", file(t, "\ufeffa,1\r\n\r\nb\r\n"))
	if !reflect.DeepEqual(cfg.PreviousSecrets, []Secret{"a,1", "b"}) {
		t.Errorf("loaded %d previous secrets wrongly", len(cfg.PreviousSecrets))
	}
}

func TestHelpNamesEveryVariable(t *testing.T) {
	out, err := command(t, &statefulConfig{}, "--help")
	if err != nil {
		t.Fatal(err)
	}
	wantAll(t, out, "$AAUTH_HELLO_ISSUER", "$DATABASE_URL", "--secret-file", "$AAUTH_HELLO_TLS_CERT", "keys withdraw", "audit list", "healthcheck")
}

func TestPortInUse(t *testing.T) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	_, err = command(t, &plainConfig{}, "--dev", "--issuer", "http://"+l.Addr().String())
	wantAll(t, fmt.Sprint(err), "--listen (AAUTH_HELLO_LISTEN): "+l.Addr().String()+" is already in use")
}

func TestOperatorRotatesKeysAndSecret(t *testing.T) {
	t.Setenv("AAUTH_HELLO_DATABASE_URL", pgtest.URL(t))
	next := strings.ToUpper(goodSecret)
	run := func(args ...string) string {
		t.Helper()
		out, err := command(t, &statefulConfig{}, args...)
		if err != nil {
			return err.Error()
		}
		return out
	}
	rotated := run("keys", "rotate", "--secret", goodSecret)
	wantAll(t, rotated, "signing", "next")
	stranded := run("keys", "rotate", "--secret", next)
	wantAll(t, stranded, "set up under another secret", "--previous-secrets", "backup")
	wantNone(t, stranded+run("keys", "list", "--database-url", "nonsense"), "keyring.", "secret.Box", "pgxpool.")
	wantAll(t, run("keys", "reseal", "--secret", next, "--previous-secrets", goodSecret), "Re-sealed 3 values")
	if after := run("keys", "list", "--secret", next); after != rotated {
		t.Errorf("the keys changed from\n%s to\n%s", rotated, after)
	}
	kid := strings.Fields(strings.Split(rotated, "\n")[2])[0]
	wantNone(t, run("keys", "withdraw", kid, "--secret", next), kid, "next")
	wantAll(t, run("audit", "list", "--since=1h"), "key.created", "secret.resealed", "key.withdrawn", "kid="+kid)
}

func TestServicesCannotShareADatabase(t *testing.T) {
	args := []string{"audit", "list", "--database-url", pgtest.URL(t)}
	if _, err := command(t, &statefulConfig{}, args...); err != nil {
		t.Fatal(err)
	}
	err := Run(t.Context(), Program{Name: "other", EnvPrefix: "AAUTH_OTHER"}, &statefulConfig{}, args, Streams{strings.NewReader(""), io.Discard, io.Discard})
	wantAll(t, fmt.Sprint(err), `--database-url (AAUTH_OTHER_DATABASE_URL): that database belongs to "hello"`)
}
