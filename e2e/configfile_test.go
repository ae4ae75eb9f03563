package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
)

func TestACommandTakesItsSettingsFromTheFile(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for name, text := range map[string]string{"ap.yaml": "dev: true\ndatabase_url_file: database\n", "database": pgtest.URL(t), "bad.yaml": "\ndve: true\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	run := func(variable string, args ...string) (string, error) {
		cmd := exec.CommandContext(t.Context(), filepath.Join(stacktest.BinDir(t), "agentprovider"), args...)
		cmd.Env = append(slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "DATABASE_URL=") }), "AAUTH_AP_CONFIG="+variable)
		out, err := cmd.CombinedOutput()
		return string(out), err
	}
	good, bad := filepath.Join(dir, "ap.yaml"), filepath.Join(dir, "bad.yaml")
	if out, err := run(bad, "tokens", "create", "--note=from-the-file", "--config", good); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	if out, err := run(good, "tokens", "list"); err != nil || !strings.Contains(out, "from-the-file") {
		t.Errorf("%v: %s", err, out)
	}
	if out, err := run(bad, "tokens", "list"); err == nil || !strings.Contains(out, bad+`:2: unknown key "dve"; did you mean dev?`) {
		t.Errorf("%v: %s", err, out)
	}
}
