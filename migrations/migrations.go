// Package migrations holds the SQL that builds each database. A directory is
// a set of goose migrations with a version of its own: there is one for each
// service and one for each component that services share.
package migrations

import (
	"embed"
	"fmt"
	"io/fs"
)

//go:embed */*.sql
var files embed.FS

// Set returns the files of the named set.
func Set(name string) (fs.FS, error) {
	if info, err := fs.Stat(files, name); err != nil || !info.IsDir() || name == "." {
		return nil, fmt.Errorf("there is no migration set %q", name)
	}
	return fs.Sub(files, name)
}

// WithCommon returns the sets that every service's database has, then sets.
func WithCommon(sets ...string) []string {
	return append([]string{"serve", "secret", "keyring", "audit", "auditupkeep", "limit", "replay", "revoke"}, sets...)
}
