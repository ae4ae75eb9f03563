package accessstore

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

const eventErased audit.Event = "documents.erased"

// describeDocument adds to an audit record what R3, Issuer Processing asks for.
// Nothing of a call goes in, nor the resource's words, which may quote it.
func describeDocument(detail map[string]string, c access.Change) {
	asked := c.Request.Exchange.Resource
	if asked.Document.IsZero() {
		return
	}
	detail["r3_uri"], detail["r3_s256"], detail["agent_jkt"] = asked.Document.URI, asked.Document.S256, asked.KeyThumbprint
	if doc := c.Request.Document; doc != nil && doc.Call != nil {
		detail["call"] = doc.Operations[0].Operation.Name
	}
	if c.Token == nil {
		return
	}
	if shown := c.Request.Consent; shown != nil {
		detail["shown_to"] = shown.By
	}
	listOperations(detail, "r3_granted", c.Token.Operations)
	listOperations(detail, "r3_per_call", c.Token.PerCall)
}

// listOperations writes names with spaces between them. The audit record cuts a
// long value short, so a long list goes on under KEY.2, KEY.3 and so on.
func listOperations(detail map[string]string, key string, operations aauth.Operations) {
	const partSize = 3000 // which leaves room for one more name
	part, parts := key, 1
	for _, name := range operations.Names() {
		if len(detail[part]) > partSize {
			parts++
			part = key + "." + strconv.Itoa(parts)
		}
		if strings.ContainsAny(name, ` "`) {
			name = strconv.Quote(name)
		}
		detail[part] = strings.TrimPrefix(detail[part]+" "+name, " ")
	}
}

// DocumentCommands are the "documents" subcommands, for kong.
type DocumentCommands struct {
	Show  showDocument   `cmd:"" help:"Print a document as its resource served it."`
	Erase eraseDocuments `cmd:"" help:"Delete documents. The audit record keeps their hashes."`
}

type showDocument struct {
	S256 string `name:"s256" required:"" placeholder:"HASH" help:"The document's r3_s256, from audit list."`
}

func (c *showDocument) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	var data []byte
	err := pool.QueryRow(ctx, `SELECT data FROM access_documents WHERE s256 = $1`, c.S256).Scan(&data)
	if errors.Is(err, pgx.ErrNoRows) {
		return fmt.Errorf("there is no document %q; it has been erased, or no token was issued from it", c.S256)
	} else if err != nil {
		return postgres.Translate(err)
	}
	_, err = out.Write(data)
	return err
}

type eraseDocuments struct {
	S256      string        `name:"s256" xor:"which" required:"" placeholder:"HASH" help:"The one with this r3_s256."`
	OlderThan time.Duration `xor:"which" required:"" placeholder:"DURATION" help:"All that were stored longer ago than this, such as 720h."`
}

func (c *eraseDocuments) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	condition, arg := `s256 = $1`, any(c.S256)
	if c.S256 == "" {
		if c.OlderThan <= 0 {
			return errors.New("give --s256, or an --older-than above 0")
		}
		condition, arg = `created_at < now() - $1::interval`, c.OlderThan
	}
	var erased int64
	if err := postgres.InTx(ctx, pool, func(tx pgx.Tx) error {
		tag, err := tx.Exec(ctx, `DELETE FROM access_documents WHERE `+condition, arg)
		if erased = tag.RowsAffected(); err != nil || erased == 0 {
			return err
		}
		detail := map[string]string{"which": fmt.Sprint(arg), "documents": strconv.FormatInt(erased, 10)}
		return audit.Write(ctx, tx, audit.Record{Event: eventErased, Actor: audit.Operator, Detail: detail})
	}); err != nil {
		return err
	}
	_, err := fmt.Fprintf(out, "Erased %d document(s).\n", erased)
	return err
}
