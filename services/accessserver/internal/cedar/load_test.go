package cedar

import (
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"aauth.example/stack/internal/server/watch"
	"aauth.example/stack/internal/test/expect"
)

func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		"\npermit (principal, action, resource)": `a.cedar:2:37: expected ";" before the end of the file`,
		"permit (principal; action, resource);":  `expected "," and found ";"`,
		"@id(“a”) " + permitAll:                  "curly quotes",
		"@aprover " + permitAll:                  "a.cedar:1: @aprover is not known",
		`@consent("false") ` + permitAll:         "takes no value",
		`@approver("a,") ` + permitAll:           "empty name",
		`@approver(" ") ` + permitAll:            "empty name",
		`@claims ` + permitAll:                   "empty name",
		`@claims("a b") ` + permitAll:            "put commas",
		`@claims("iss") ` + permitAll:            "protocol's own claim",
		`@id ` + permitAll:                       "needs a name",
		`@id("a\nb") ` + permitAll:               "needs a name",
		strings.Repeat(`@id("a") `+permitAll, 2): `a.cedar:2: @id("a") is also at a.cedar:1`,
		"\x1b[0m":                                `\x1b`,
		"\x00":                                   "binary",
	} {
		_, err := load(write(t, t.TempDir(), "a.cedar", text, "z/b.cedar", "nonsense"), nil, watch.Inputs{})
		expect.Text(t, fmt.Sprint(err), want, "z/b.cedar:1")
	}
}

func TestWhichFilesAreRead(t *testing.T) {
	dir := write(t, t.TempDir(), "a.cedar", "\ufeff// Windows\r\n"+permitAll, "sub/deep/B.CEDAR", permitAll, "empty.cedar", "",
		"README.md", "x", "a.cedar~", "x", ".#a.cedar", "x", ".git/c.cedar", "x", "d.cedar.txt", "x")
	expect.NoError(t, os.Symlink(dir, filepath.Join(dir, "sub", "loop")))
	s := loaded(t, dir)
	if len(s.rules) != 2 || s.byName["a.cedar:2"] == nil || s.byName["sub/deep/B.CEDAR:1"] == nil {
		t.Errorf("got %v", s.byName)
	}
	expect.Text(t, fmt.Sprint(s.findings()), "d.cedar.txt: this file is not read")
	if one := loaded(t, filepath.Join(dir, "a.cedar")); len(one.rules) != 1 {
		t.Errorf("one file gave %v", one.byName)
	}

	expect.NoError(t, os.Symlink("gone", filepath.Join(dir, "forbids")))
	for dir, want := range map[string]string{dir: "forbids", filepath.Join(dir, "absent"): "absent", t.TempDir(): "holds no file"} {
		_, err := loadFirst(dir, nil, watch.Inputs{})
		expect.Text(t, fmt.Sprint(err), want)
	}
}

func TestVersion(t *testing.T) {
	version := func(files ...string) string { return loaded(t, write(t, t.TempDir(), files...)).version }
	first := version("a.cedar", permitAll)
	if first != version("a.cedar", strings.ReplaceAll(permitAll, "\n", "\r\n"), "notes", "x") {
		t.Error("the same rules have another version on another machine")
	}
	if first == version("b.cedar", permitAll) || first == version("a.cedar", "@consent "+permitAll) {
		t.Error("other rules have the same version")
	}
}

// Kubernetes links each name through ..data, and swaps that link.
func TestReloadOfAConfigMap(t *testing.T) {
	dir := write(t, t.TempDir(), "..1/a.cedar", permitAll, "..2/a.cedar", "@consent "+permitAll, "..3/a.cedar", "permit")
	swap := func(to string) {
		expect.NoError(t, os.Symlink(to, filepath.Join(dir, "..new")))
		expect.NoError(t, os.Rename(filepath.Join(dir, "..new"), filepath.Join(dir, "..data")))
	}
	swap("..1")
	expect.NoError(t, os.Symlink("..data/a.cedar", filepath.Join(dir, "a.cedar")))
	var log strings.Builder
	r := &Rules{dir: dir, log: slog.New(slog.NewTextHandler(&log, nil)), changed: func() {}}
	reload := func(want string) string {
		t.Helper()
		inputs := watch.Inputs{}
		if apply, err := r.reload(inputs); err == nil {
			expect.NoError(t, apply())
		}
		answer, err := r.Decide(t.Context(), question())
		expect.NoError(t, err)
		if got := describe(answer.Verdicts[0]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		return fmt.Sprint(inputs)
	}
	before := reload(allowed)
	swap("..2")
	if reload("allowed with the person's consent") == before {
		t.Error("the watcher would not see the swap")
	}
	swap("..3")
	reload("allowed with the person's consent")
	expect.NoError(t, os.Remove(filepath.Join(dir, "a.cedar")))
	reload(noRule)
	write(t, dir, "b.cedar", "@reason(\"x\") "+permitAll)
	reload(allowed)
	expect.Text(t, log.String(), "there are no Cedar rules", "b.cedar:1: @reason has no effect")
}
