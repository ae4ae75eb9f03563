package oidclogin

import (
	"context"
	"encoding/json"
	"slices"
	"time"
)

const (
	sessionKey      = "oidclogin"
	attemptLifetime = 15 * time.Minute
	maxAttempts     = 8 // tabs that can be signing in at once
)

// Session is storage on our side that belongs to one browser. Package signin
// provides it.
type Session interface {
	Get(ctx context.Context, key string) string
	Put(ctx context.Context, key, value string) error
}

// attempt is a sign-in that has started and not finished.
type attempt struct {
	State    string    `json:"state"`
	Nonce    string    `json:"nonce"`
	Verifier string    `json:"verifier"`
	Carry    string    `json:"carry"`
	Again    bool      `json:"again"`
	Started  time.Time `json:"started"`
}

// attempts returns the session's live attempts, oldest first.
func (c *Client) attempts(ctx context.Context, session Session) []attempt {
	var all []attempt
	if json.Unmarshal([]byte(session.Get(ctx, sessionKey)), &all) != nil {
		return nil
	}
	return slices.DeleteFunc(all, func(a attempt) bool { return c.cfg.Now().Sub(a.Started) > attemptLifetime })
}

func saveAttempts(ctx context.Context, session Session, all []attempt) error {
	encoded, err := json.Marshal(all[max(0, len(all)-maxAttempts):])
	if err != nil {
		return err
	}
	return session.Put(ctx, sessionKey, string(encoded))
}
