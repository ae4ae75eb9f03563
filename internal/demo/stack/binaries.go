package stack

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// Binaries returns a directory that holds the services: the one that this
// program is in, as after make build or in a release archive, or else dir,
// into which it builds them from the clone that this program came from.
func Binaries(ctx context.Context, dir string, progress io.Writer) (string, error) {
	if self, err := os.Executable(); err == nil {
		if self, err = filepath.EvalSymlinks(self); err == nil && holdsServices(filepath.Dir(self)) {
			return filepath.Dir(self), nil
		}
	}
	fmt.Fprintln(progress, "Building the services...")
	return dir, Build(ctx, dir)
}

func holdsServices(dir string) bool {
	return !slices.ContainsFunc(All, func(service Service) bool {
		_, err := os.Stat(filepath.Join(dir, string(service)))
		return err != nil
	})
}

// SourceRoot returns where the module was when this program was compiled. A build
// with -trimpath does not know, and takes the clone in which it was started.
func SourceRoot() string { return sourceRoot }

var sourceRoot = func() string {
	_, file, _, _ := runtime.Caller(0)
	root := filepath.Join(filepath.Dir(file), "..", "..", "..")
	if filepath.IsAbs(root) {
		return root
	}
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if mod, _ := os.ReadFile(filepath.Join(dir, "go.mod")); strings.HasPrefix(string(mod), "module "+filepath.ToSlash(root)+"\n") {
			return dir
		}
	}
	return root
}()

// Build compiles the services into dir. args are further flags and packages
// for go build.
func Build(ctx context.Context, dir string, args ...string) error {
	root := SourceRoot()
	if _, err := os.Stat(filepath.Join(root, "go.mod")); err != nil || !filepath.IsAbs(root) {
		return errors.New("the services' binaries are not beside this one, and its source is gone: run make build in a clone, and use bin/aauth")
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, "go", slices.Concat([]string{"build", "-o", dir + string(filepath.Separator)}, args, []string{"./services/..."})...)
	cmd.Dir = root
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("cannot build the services: %w\n%s", err, out)
	}
	return nil
}
