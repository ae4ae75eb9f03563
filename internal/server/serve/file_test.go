package serve

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
)

type fileConfig struct {
	plainConfig
	Consent   bool             `default:"true" negatable:""`
	Rules     []string         `aliases:"rule" placeholder:"SCOPE=ROLE"`
	Policies  string           `placeholder:"DIR"`
	OldKeys   []Secret         `keepspaces:""`
	Friends   []aauth.ServerID `reload:""`
	Providers []aauth.ServerID `reload:"narrows"`
}

func (c *fileConfig) Check(f *Faults) { c.CheckServers(f, "friends", c.Friends...) }

func TestTheFileSaysWhatFlagsSay(t *testing.T) {
	for text, flags := range map[string][]string{
		"issuer: https://a.example\nmax_wait: 5s\nmax-connections: 7": {"--issuer=https://a.example", "--max-wait=5s", "--max-connections=7"},
		"dev: true\nlog-level: debug\npolicy: keycloak":               {"--dev", "--log-level=debug", "--policy=keycloak"},
		"no-consent: true":      {"--no-consent"},
		"no_consent: false":     {"--consent"},
		"consent: false":        {"--no-consent"},
		"drafts: [11]":          {"--drafts=11"},
		"drafts: [01, 11]":      {},
		"drafts: 01":            {"--drafts=01"},
		"scopes:\n  - a\n  - b": {"--scopes=a,b"},
		"scopes: a, b c":        {"--scopes=a,b,c"},
		"scopes: []":            {},
		"peers: &p [https://a.example]\nfriends: *p": {"--peers=https://a.example", "--friends=https://a.example"},
		"names: {a: x y, b: 'z;z'}":                  {`--names=a=x y;b=z\;z`},
		"names: a=x;b=y":                             {"--names=a=x;b=y"},
		"rules: {'b:write': [x, y], a: z}":           {"--rules=b:write=x,b:write=y,a=z"},
		"rule: [a=b]":                                {"--rules=a=b"},
		"host-map: {a.example: '127.0.0.1:1'}":       {"--host-map=a.example=127.0.0.1:1"},
		"old-keys: ['a,b', c d]":                     {`--old-keys=a\,b,c d`},
		"api-key: 007":                               {"--api-key=007"},
		"\ufeffdev: true\r\nscopes: [a]\r\n":         {"--dev", "--scopes=a"},
	} {
		got, err := parsed(t, &fileConfig{}, "--config", file(t, text))
		want, wantErr := parsed(t, &fileConfig{}, flags...)
		got.Config, got.file, got.inputs = "", nil, nil
		if err != nil || wantErr != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s\ngot %+v, %v\nwant %+v, %v", text, got, err, want, wantErr)
		}
	}
}

func TestAFlagBeatsAVariableWhichBeatsTheFile(t *testing.T) {
	t.Setenv("AAUTH_HELLO_CONFIG", file(t, "scopes: [file]\nno-consent: true"))
	want := func(scope string, consent bool, args ...string) {
		t.Helper()
		if cfg, err := parsed(t, &fileConfig{}, args...); err != nil || fmt.Sprint(cfg.Scopes) != "["+scope+"]" || cfg.Consent != consent {
			t.Errorf("got %v and %v, %v; want %s and %v", cfg.Scopes, cfg.Consent, err, scope, consent)
		}
	}
	t.Setenv("AAUTH_HELLO_SCOPES", " ")
	want("file", false)
	want("", true, "--scopes=", "--consent")
	t.Setenv("AAUTH_HELLO_SCOPES", "variable")
	want("variable", false)
	want("flag", false, "--scopes=flag")
}

func TestTheOrderHoldsAcrossASecretAndItsTwin(t *testing.T) {
	sources := []string{"file", "variable", "flag"}
	for secretRank, secretIn := range sources {
		for twinRank, twinIn := range sources {
			t.Run(secretIn+" and "+twinIn, func(t *testing.T) {
				text, args := "dev: true\n", []string{}
				set := func(source, name, value string) {
					switch source {
					case "file":
						text += name + ": " + value + "\n"
					case "variable":
						t.Setenv((&Faults{prefix: program.EnvPrefix}).variable(name), value)
					default:
						args = append(args, "--"+name, value)
					}
				}
				set(secretIn, "api-key", "direct")
				set(twinIn, "api-key-file", file(t, "twin"))
				cfg, err := parsed(t, &fileConfig{}, append(args, "--config", file(t, text))...)
				if secretRank == twinRank {
					wantAll(t, fmt.Sprint(err), "keep only one")
				} else if want := map[bool]Secret{true: "direct", false: "twin"}[secretRank > twinRank]; err != nil || cfg.APIKey != want {
					t.Errorf("got %q, %v", string(cfg.APIKey), err)
				}
			})
		}
	}
}

func TestPathsAreRelativeToTheFile(t *testing.T) {
	path := file(t, "api-key-file: key\npolicies: rules\nca-roots: ['a, b.pem', /c.pem]\ntls-key: k.pem")
	dir := filepath.Dir(path)
	if err := os.WriteFile(filepath.Join(dir, "key"), []byte("s3cret\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	cfg, err := parsed(t, &fileConfig{}, "--config", path, "--tls-cert=c.pem")
	got := append(cfg.CARoots, string(cfg.APIKey), cfg.Policies, cfg.TLSKey, cfg.TLSCert)
	if want := []string{dir + "/a, b.pem", "/c.pem", "s3cret", dir + "/rules", dir + "/k.pem", "c.pem"}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestTheFilesFaultsAreReportedTogether(t *testing.T) {
	lines := [][2]string{
		{"idle-timeout: 1ms", "idle-timeout: give at least 1s"},
		{"isuer: https://a.example", `unknown key "isuer"; did you mean issuer?`},
		{"AAUTH_HELLO_MAX_WAIT: 5s", `unknown key "AAUTH_HELLO_MAX_WAIT"; did you mean max-wait?`},
		{"favourite-colour: red", `unknown key "favourite-colour"; the keys are the flags' names`},
		{"api-key:hunter2: x", "unknown key; write"},
		{"config: other.yaml", "config cannot be set here"},
		{"dev: yes", "dev must be true or false"},
		{"policy: magic", "policy: use one of"},
		{"listen: [a]", "listen must be text"},
		{"max-connections: many", "max-connections: expected a valid"},
		{"providers:", "providers has no value"},
		{"peers: ['']", "peers has an empty item"},
		{"scopes: {a: b}", "scopes must be a list"},
		{"rules: {a: []}", `"a" has an empty list`},
		{"friends: [http://localhost:1]", "friends: http://localhost:1 is only for development"},
		{"key-hosts: [nonsense]", `key-hosts: "nonsense" is not`},
		{"api-key: [hunter2]", "api-key must be text"},
		{"old-keys: ['hunter2${KEY}']", "old-keys: variables are not expanded"},
		{"api-key-file: absent", "api-key-file: open "},
		{"consent: true", ""},
		{"no_consent: true", "no_consent is the same setting as consent on line 20"},
		{"consent: true", `the key "consent" is repeated`},
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(line[0] + "\n")
	}
	path := file(t, text.String())
	_, err := command(t, &fileConfig{}, "--config", path, "--policy=stub", "--max-wait=0s")
	for i, line := range lines {
		if line[1] != "" {
			wantAll(t, fmt.Sprint(err), fmt.Sprintf("%s:%d: %s", path, i+1, line[1]))
		}
	}
	wantAll(t, fmt.Sprint(err), "--max-wait (AAUTH_HELLO_MAX_WAIT)", "--issuer (AAUTH_HELLO_ISSUER): it is required")
	wantNone(t, fmt.Sprint(err), "hunter2")

	path = file(t, "database-url: postgres://u:hunter2@host:port/x\nsecret: hunter2")
	_, err = command(t, &statefulConfig{}, "--config", path)
	if os.Getenv("DATABASE_URL") == "" {
		wantAll(t, fmt.Sprint(err), path+":1: database-url: ")
	}
	wantAll(t, fmt.Sprint(err), path+":2: secret: ")
	wantNone(t, fmt.Sprint(err), "hunter2")
}

func TestAnItemIsNeverSplit(t *testing.T) {
	for _, text := range []string{"scopes: [a b]", "scopes:\n  - a,b", "rules: {a: Team Lead}", "rules: {a: [b, c d]}"} {
		_, err := parsed(t, &fileConfig{}, "--config", file(t, text))
		wantAll(t, fmt.Sprint(err), "an item cannot hold a space or a comma")
	}
}

func TestAnUnreadableFileIsTheOnlyFault(t *testing.T) {
	for path, want := range map[string]string{
		"absent.yaml": "absent.yaml: no such file", file(t, " "): "is empty", file(t, "# a"): ":1: the file has no settings",
		file(t, "a: b: c"): ":1: this is not valid YAML", file(t, "ISSUER=a"): ":1: the file must be a mapping",
	} {
		_, err := command(t, &fileConfig{}, "--config", path)
		wantAll(t, fmt.Sprint(err), want)
		wantNone(t, fmt.Sprint(err), "is required")
	}
}

func TestHelpMarksLiveSettings(t *testing.T) {
	t.Setenv("COLUMNS", "1000")
	out, _ := command(t, &fileConfig{}, "--help")
	for line := range strings.Lines(out) {
		live := strings.Contains(line, "--log-level") || strings.Contains(line, "--friends") || strings.Contains(line, "--providers")
		if strings.Contains(line, "needs no restart") != live {
			t.Errorf("wrongly marked: %s", line)
		}
	}
	wantAll(t, out, "$AAUTH_HELLO_CONFIG", "needs no restart")
}
