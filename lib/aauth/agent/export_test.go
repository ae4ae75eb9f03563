package agent

import (
	"context"
	"time"
)

// SetSleep replaces the agent's pauses, so that tests see them and do not wait.
func (a *Agent) SetSleep(sleep func(context.Context, time.Duration) error) { a.sleep = sleep }

// Waiters counts the calls that are waiting for an exchange.
func (a *Agent) Waiters() (n int) {
	a.exchanges.mu.Lock()
	defer a.exchanges.mu.Unlock()
	for _, f := range a.exchanges.active {
		n += f.waiters
	}
	return n
}

// Remembered counts the agent's wallets, and the most routes and tokens in any.
func (a *Agent) Remembered() (wallets, routes, tokens int) {
	for _, w := range a.wallets.Values() {
		routes, tokens = max(routes, len(w.routes)), max(tokens, len(w.tokens))
	}
	return a.wallets.Len(), routes, tokens
}
