package watch

import (
	"crypto/sha256"
	"io"
	"os"
	"strings"
)

const maxDigested = 16 << 20 // more than a text file may hold

// Inputs has a digest of each path that a load read. Going by content and by
// name sees through renames, swapped links and unchanged times.
type Inputs map[string]string

// Add notes a file's content, or a directory's names apart from hidden ones.
// Call it before reading the path, which need not exist.
func (in Inputs) Add(path string) {
	if _, seen := in[path]; !seen {
		in[path] = digest(path)
	}
}

func (in Inputs) changed() bool {
	for path, was := range in {
		if digest(path) != was {
			return true
		}
	}
	return false
}

func digest(path string) string {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return err.Error()
	case info.IsDir():
		return names(path)
	case !info.Mode().IsRegular(): // reading a pipe would use it up
		return ""
	}
	f, err := os.Open(path)
	if err != nil {
		return err.Error()
	}
	defer f.Close()
	sum := sha256.New()
	if _, err := io.Copy(sum, io.LimitReader(f, maxDigested)); err != nil {
		return err.Error()
	}
	return string(sum.Sum(nil))
}

func names(dir string) string {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err.Error()
	}
	list := []string{"."}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			list = append(list, entry.Name())
		}
	}
	return strings.Join(list, "/")
}
