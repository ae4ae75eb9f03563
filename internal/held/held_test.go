package held_test

import (
	"strings"
	"testing"

	"aauth.example/stack/internal/held"
	"aauth.example/stack/internal/pgtest"
	"aauth.example/stack/internal/secret"
	"aauth.example/stack/lib/aauth/resource/storetest"
)

func TestStoreContract(t *testing.T) {
	box, err := secret.New(strings.Repeat("0123456789abcdef", 2))
	if err != nil {
		t.Fatal(err)
	}
	storetest.Run(t, held.Store{DB: pgtest.Pool(t, held.MigrationSet), Box: box})
}
