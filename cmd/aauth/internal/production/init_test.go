package production

import (
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"io/fs"
	"maps"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"aauth.example/stack/internal/test/expect"
)

var private = Site{Domain: "corp.test", CA: privateCA}

func mustInit(t *testing.T, dir string, s Site) Result {
	t.Helper()
	result, err := Init(dir, s)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	all := map[string]string{}
	expect.NoError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := os.ReadFile(filepath.Join(dir, name))
		all[name] = string(text)
		return err
	}))
	return all
}

func TestContainersCanReadWhatTheyMountAndOtherUsersNoSecret(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o077))
	compose, err := os.ReadFile("../../../../deploy/production/compose.yaml")
	expect.NoError(t, err)
	mounts := regexp.MustCompile(`\$\{SITE[:?]*\}/([^:]+):`).FindAllStringSubmatch(string(compose), -1)
	if len(mounts) == 0 {
		t.Fatal("compose.yaml mounts nothing")
	}
	for _, s := range []Site{private, {Domain: "example.com"}} {
		dir := t.TempDir()
		secrets := filepath.Join(dir, secretsDir)
		expect.NoError(t, os.Mkdir(secrets, 0o700))
		expect.NoError(t, os.Chmod(secrets, 0o755))
		mustInit(t, dir, s)
		if info, err := os.Stat(secrets); err != nil || info.Mode().Perm() != 0o700 {
			t.Errorf("the secrets' directory is %v, %v", info, err)
		}
		for _, m := range mounts {
			expect.NoError(t, filepath.Walk(filepath.Join(dir, m[1]), func(name string, info fs.FileInfo, err error) error {
				if err == nil && info.Mode().Perm() != map[bool]fs.FileMode{true: 0o755, false: 0o644}[info.IsDir()] {
					t.Errorf("%s is %v", name, info.Mode())
				}
				return err
			}))
		}
	}
}

func TestNoSecretIsSharedOrInTheConfiguration(t *testing.T) {
	seen := map[string]string{}
	for range 2 {
		dir := t.TempDir()
		mustInit(t, dir, Site{Domain: "example.com"})
		for name, text := range contents(t, dir) {
			for _, secret := range regexp.MustCompile(`[A-Z2-7]{26,}`).FindAllString(text, -1) {
				if seen[secret] != "" || !strings.HasPrefix(name, "secrets/") {
					t.Errorf("%s holds a secret, as does %q", name, seen[secret])
				}
				seen[secret] = name
			}
		}
	}
	if want := 2 * (2 + 3*len(parties)); len(seen) != want {
		t.Errorf("found %d secrets, want %d", len(seen), want)
	}
}

func TestThePrivateCACertifiesOnlyServersInItsDomain(t *testing.T) {
	dir := t.TempDir()
	mustInit(t, dir, private)
	ca, err := tls.LoadX509KeyPair(filepath.Join(dir, rootFile), filepath.Join(dir, rootKeyFile))
	expect.NoError(t, err)
	roots := x509.NewCertPool()
	roots.AddCert(ca.Leaf)
	ours := []string{"ps." + private.Domain}
	for name, leaf := range map[string]*x509.Certificate{
		"a party":         {DNSNames: ours},
		"another name":    {DNSNames: []string{"bank.example"}},
		"an IPv4 address": {IPAddresses: []net.IP{net.ParseIP("192.0.2.1")}},
		"an IPv6 address": {IPAddresses: []net.IP{net.ParseIP("2001:db8::1")}},
		"signing code":    {DNSNames: ours, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageCodeSigning}},
	} {
		leaf.NotAfter = ca.Leaf.NotAfter
		der, err := x509.CreateCertificate(rand.Reader, leaf, ca.Leaf, ca.Leaf.PublicKey, ca.PrivateKey)
		expect.NoError(t, err)
		issued, err := x509.ParseCertificate(der)
		expect.NoError(t, err)
		if _, err := issued.Verify(x509.VerifyOptions{Roots: roots, KeyUsages: leaf.ExtKeyUsage}); (err == nil) != (name == "a party") {
			t.Errorf("a certificate for %s: %v", name, err)
		}
	}
}

func TestALaterRunOnlyFillsInWhatIsMissing(t *testing.T) {
	dir, s := t.TempDir(), private
	s.Upstream = "http://10.0.0.7:3000/v1/tools"
	mustInit(t, dir, s)
	expect.NoError(t, os.WriteFile(filepath.Join(dir, "caddy/Caddyfile"), []byte("mine"), 0o644))
	before := contents(t, dir)
	if got := before["gateway/config.yaml"]; !strings.Contains(got, `url: "http://10.0.0.7:3000"`) || !strings.Contains(got, `path: "/v1/tools"`) ||
		!strings.Contains(before[recordFile], "\nCOMPOSE_PROFILES=\n") {
		t.Errorf("the upstream is not in place of the sample:\n%s%s", got, before[recordFile])
	}
	missing := []string{"gateway/config.yaml", rootFile}
	for _, name := range missing {
		expect.NoError(t, os.Remove(filepath.Join(dir, name)))
	}
	if result := mustInit(t, dir, Site{Domain: s.Domain}); result.First || !slices.Equal(result.Written, missing) {
		t.Errorf("got %+v", result)
	}
	after := contents(t, dir)
	before[rootFile] = after[rootFile] // signed again, by the same key
	if !maps.Equal(before, after) {
		t.Error("the files differ from those of the first run")
	}
}

func TestALaterRunRefusesWhatWouldNotFit(t *testing.T) {
	for want, c := range map[string]struct {
		Site
		spoil func(dir string) error
	}{
		"is for corp.test":      {Site: Site{Domain: "other.test"}},
		`with the CA "internal`: {Site: Site{Domain: "corp.test", CA: publicCA}},
		"another upstream":      {Site: Site{Domain: "corp.test", Upstream: "http://tools/mcp"}},
		"restore the key":       {private, func(dir string) error { return os.Remove(filepath.Join(dir, rootKeyFile)) }},
		"has lost its DOMAIN":   {private, func(dir string) error { return os.Truncate(filepath.Join(dir, recordFile), 0) }},
	} {
		dir := t.TempDir()
		mustInit(t, dir, private)
		if c.spoil != nil {
			expect.NoError(t, c.spoil(dir))
		}
		before := contents(t, dir)
		if _, err := Init(dir, c.Site); err == nil || !strings.Contains(err.Error(), want) || !maps.Equal(before, contents(t, dir)) {
			t.Errorf("got %v, want %q and no change", err, want)
		}
	}
}

func TestBadChoicesWriteNothing(t *testing.T) {
	cases := map[Site]string{
		{Domain: "corp.test"}:                    "no public CA",
		{Domain: "a.localhost", CA: privateCA}:   "development mode",
		{Domain: "example.com", CA: "something"}: "acme or internal",
	}
	for _, domain := range []string{
		"", "com", "https://example.com", "example.com:443", "example.com.", "Example.com", "*.example.com", "a..com", "-a.com", "10.0.0.1",
		"bücher.de", "example.com\nCA=x", strings.Repeat("a", 64) + ".com", strings.Repeat("a.", 122) + "com",
	} {
		cases[Site{Domain: domain}] = "is not a domain"
	}
	for upstream, want := range map[string]string{
		"tools:3000": "endpoint", "ftp://tools": "endpoint", "http://me:hunter2@tools": "endpoint", "http://tools/?a": "endpoint", "http://tools/'$x'": "endpoint",
		"http://tools:0": "port", "http://tools:70000": "port", "http://tools/a/../b": "segment", "http://tools//": "segment",
		"http://localhost:3000": "own container", "http://127.0.0.1/mcp": "own container", "http://[::1]": "own container", "http://0.0.0.0": "own container",
	} {
		cases[Site{Domain: "example.com", Upstream: upstream}] = want
	}
	for s, want := range cases {
		dir := filepath.Join(t.TempDir(), "site")
		if _, err := Init(dir, s); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%+v: got %v, want %q", s, err, want)
		}
		if _, err := os.Stat(dir); err == nil {
			t.Errorf("%+v made the directory", s)
		}
	}
}
