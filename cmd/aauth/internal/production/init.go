package production

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// The containers run as other users than the operator, so what they mount is open
// to all. The one directory above every secret is what keeps this machine's users out.
const (
	secretsDir   = "secrets"
	secretsMode  = 0o700
	mountMode    = 0o755
	readableMode = 0o644
)

// A file has a name below the directory, and content that is made only if it is missing.
type file struct {
	name    string
	content func() ([]byte, error)
}

// A Result says what [Init] did.
type Result struct {
	// First is true if the directory had not been set up before.
	First bool
	// Written names the new files, below the directory.
	Written []string
}

// Init writes each of the site's files that dir lacks, and changes none that it
// has. It refuses choices that differ from those of the first run there.
func Init(dir string, s Site) (Result, error) {
	first, err := recorded(dir)
	if err != nil {
		return Result{}, err
	}
	if first != nil {
		if err := s.agree(*first, dir); err != nil {
			return Result{}, err
		}
		s = *first
	}
	s.CA = cmp.Or(s.CA, publicCA)
	if err := s.check(); err != nil {
		return Result{}, err
	}
	files, err := s.configuration()
	if err != nil {
		return Result{}, err
	}
	if err := prepare(dir); err != nil {
		return Result{}, err
	}
	// This keeps the secrets out of any repository, wherever the directory is.
	ignore := file{secretsDir + "/.gitignore", func() ([]byte, error) { return []byte("*\n"), nil }}
	result := Result{First: first == nil}
	for _, f := range slices.Concat(files, []file{ignore}, s.secrets(dir)) {
		switch err := f.create(dir); {
		case err == nil:
			result.Written = append(result.Written, f.name)
		case !errors.Is(err, fs.ErrExist):
			return result, fmt.Errorf("%s: %w", filepath.Join(dir, f.name), err)
		}
	}
	return result, nil
}

// prepare closes the secrets' directory, and makes those that compose.yaml mounts
// even when they are empty.
func prepare(dir string) error {
	secrets := filepath.Join(dir, secretsDir)
	if err := os.MkdirAll(secrets, secretsMode); err != nil {
		return err
	}
	if err := os.Chmod(secrets, secretsMode); err != nil {
		return err
	}
	return errors.Join(makeMount(dir, path.Dir(rootFile)), makeMount(dir, path.Dir(rootKeyFile)))
}

// makeMount makes what is missing of a directory below dir, whatever the umask.
func makeMount(dir, name string) error {
	if name == "." {
		return nil
	}
	if err := makeMount(dir, path.Dir(name)); err != nil {
		return err
	}
	switch err := os.Mkdir(filepath.Join(dir, name), mountMode); {
	case errors.Is(err, fs.ErrExist):
		return nil
	case err != nil:
		return err
	}
	return os.Chmod(filepath.Join(dir, name), mountMode)
}

// create returns fs.ErrExist if the file is there. It appears whole or not at all,
// since a later run would keep half a secret.
func (f file) create(dir string) error {
	target := filepath.Join(dir, f.name)
	if _, err := os.Lstat(target); err == nil {
		return fs.ErrExist
	}
	content, err := f.content()
	if err != nil {
		return err
	}
	if err := makeMount(dir, path.Dir(f.name)); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(target), ".new-")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = draft.Write(content)
	if err := errors.Join(err, draft.Chmod(readableMode), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Link(draft.Name(), target) // unlike a rename, it replaces nothing
}
