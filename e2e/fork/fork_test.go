//go:build fork

package fork

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/demo/subprocess"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
)

// The suffix tells the go command to use git, with no lookup.
const module = "git.example/you/aauth.git"

func sh(t *testing.T, dir, script string) string {
	t.Helper()
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return string(out)
}

// demo runs a command that starts the demo, calls use once it is ready, and stops it.
func demo(t *testing.T, dir string, use func(), command ...string) {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	pipe, err := cmd.StdoutPipe()
	expect.NoError(t, err)
	cmd.Dir, cmd.Stderr, cmd.SysProcAttr = dir, cmd.Stdout, subprocess.Attributes()
	expect.NoError(t, cmd.Start())
	var out strings.Builder
	for lines := bufio.NewScanner(pipe); lines.Scan(); {
		if fmt.Fprintln(&out, lines.Text()); strings.Contains(lines.Text(), "is ready") {
			use()
			expect.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
		}
	}
	_ = cmd.Wait() // make reports the signal
	for _, part := range []string{"PS    POST http://localhost:5500/token", "is ready", "Stopped."} {
		if !strings.Contains(out.String(), part) {
			t.Fatalf("%q is missing from:\n%s", part, out.String())
		}
	}
	for _, port := range stack.DemoPorts {
		expect.NoError(t, loopback.CheckPort(port))
	}
}

func TestFork(t *testing.T) {
	root := t.TempDir()
	clone := filepath.Join(root, "clone")
	sh(t, stack.SourceRoot(), fmt.Sprintf(`mkdir %[1]q; git ls-files --cached --others --exclude-standard | tar -cf - -T - | tar -C %[1]q -xf -`, clone))
	sh(t, clone, `make rename MODULE=`+module+`
		git init --quiet --initial-branch main; git add .; git -c user.name=Test -c user.email=test@example.com commit --quiet --message Fork`)

	t.Run("make demo keeps its state from one run to the next", func(t *testing.T) {
		person := stacktest.NewPerson("demo")
		cli := &stacktest.CLI{Binary: filepath.Join(clone, "bin", "aauth"), Person: person, Env: []string{"AAUTH_HOME=" + t.TempDir(), "AAUTH_NO_BROWSER=true"}}
		var people []string
		for range 2 {
			person.Visits()
			demo(t, clone, func() {
				for _, draft := range []string{"01", "11"} {
					out, _, _ := cli.Run(t, "fetch", "--draft", draft, "http://localhost:5001/federated")
					people = append(people, regexp.MustCompile(`"user_key":"[^"]+"`).FindString(out))
				}
			}, "make", "demo")
		}
		if asked := person.Visits(); people[0] == "" || strings.Count(strings.Join(people, ""), people[0]) != 4 || len(asked) > 0 {
			t.Errorf("whoami saw %q, and the second run asked at %v", people, asked)
		}
	})

	t.Run("the renamed library and manual pass their tests", func(t *testing.T) {
		sh(t, clone, `test -z "$(gofmt -l .)"; go test ./lib/aauth ./lib/aauth/aauthtest ./e2e/manual`)
	})

	t.Run("a new module imports the library from a git URL", func(t *testing.T) {
		dir := t.TempDir()
		for name, page := range map[string]string{"api": "protect-an-api.md", "agent": "write-an-agent.md"} {
			text, err := os.ReadFile(filepath.Join(clone, "docs", page))
			expect.NoError(t, err)
			expect.NoError(t, os.Mkdir(filepath.Join(dir, name), 0o755))
			expect.NoError(t, os.WriteFile(filepath.Join(dir, name, "main.go"), regexp.MustCompile("(?s)```go\n(package main.*?)```").FindSubmatch(text)[1], 0o644))
		}
		linked := sh(t, dir, fmt.Sprintf(`export GOPRIVATE=git.example GOFLAGS="$GOFLAGS -mod=mod" GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=url.file://%[1]s.insteadOf GIT_CONFIG_VALUE_0=https://git.example/you/aauth
			go mod init example.com/mine; cp %[1]q/go.sum .; go get %[2]s@main; go build ./api ./agent; go list -deps ./api ./agent`, clone, module))
		if found := regexp.MustCompile(`(?m)^(database/sql|.*(pgx|gocloak|go-chi).*)$`).FindString(linked); found != "" || !strings.Contains(linked, module+"/lib/aauth/resource") {
			t.Errorf("it links %q among:\n%s", found, linked)
		}
	})

	t.Run("go install", func(t *testing.T) {
		dir := t.TempDir()
		// CI builds with -trimpath, and a user does not. Undoing that for the one package
		// that looks for the clone spares compiling all the others again.
		sh(t, clone, fmt.Sprintf("GOBIN=%q go install -gcflags=./internal/demo/stack=-trimpath=%[1]q ./cmd/aauth", dir))
		demo(t, dir, func() {}, filepath.Join(dir, "aauth"), "demo")
	})

	t.Run("an archive runs with the source gone", func(t *testing.T) {
		dir, name := t.TempDir(), "aauth-"+runtime.GOOS+"-"+runtime.GOARCH
		sh(t, clone, fmt.Sprintf("make dist VERSION=v9.8.7 PLATFORMS=%s/%s; (cd dist; sha256sum --check SHA256SUMS); tar -C %q -xzf dist/%s.tar.gz", runtime.GOOS, runtime.GOARCH, dir, name))
		expect.NoError(t, os.RemoveAll(clone))
		for _, program := range append([]stack.Service{"aauth"}, stack.All...) {
			if got := sh(t, filepath.Join(dir, name), "./"+string(program)+" --version"); got != string(program)+" v9.8.7\n" {
				t.Errorf("%s --version prints %q", program, got)
			}
		}
		demo(t, dir, func() {}, filepath.Join(dir, name, "aauth"), "demo")
	})
}
