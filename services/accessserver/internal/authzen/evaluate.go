package authzen

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// A result is one "Decision". This JSON package matches names exactly and refuses
// one that is repeated, which encoding/json does not.
type result struct {
	Decision *bool `json:"decision"`
	Context  struct {
		Error jsontext.Value `json:"error"`
	} `json:"context"`
}

// evaluate returns a decision for each of the request's actions.
func (c *Client) evaluate(ctx context.Context, at *endpoints, id string, r request) ([]bool, error) {
	body, err := json.Marshal(r, json.Deterministic(true))
	if err != nil {
		return nil, fmt.Errorf("write the request: %w", err)
	}
	endpoint := at.single
	if len(r.Evaluations) > 0 {
		endpoint = at.batch
	}
	resp, err := c.send(ctx, http.MethodPost, endpoint, id, body)
	if err != nil {
		return nil, err
	}
	if resp.status == http.StatusNotFound {
		c.endpoints.CompareAndSwap(at, nil) // it may have moved
	}
	results, err := readResults(resp, len(r.Evaluations))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", endpoint, err)
	}
	decisions := make([]bool, len(results))
	for i, result := range results {
		if decisions[i], err = result.allows(); err != nil {
			return nil, fmt.Errorf("%s: %w", endpoint, err)
		}
	}
	return decisions, nil
}

// readResults reads the answer to a batch of so many items, or with none to a single
// evaluation. An error's body is never quoted, since it may repeat the token.
func readResults(resp response, items int) ([]result, error) {
	switch {
	case resp.status == http.StatusUnauthorized || resp.status == http.StatusForbidden:
		return nil, fmt.Errorf("status %d; check --authzen-token", resp.status)
	case resp.status != http.StatusOK:
		return nil, fmt.Errorf("status %d", resp.status)
	case !resp.isJSON:
		return nil, errors.New("the answer is not application/json")
	}
	var single result
	var batch struct {
		Evaluations []result `json:"evaluations"`
	}
	var into any = &batch
	if items == 0 {
		into = &single
	}
	switch err := json.Unmarshal(resp.body, into); {
	case err != nil:
		return nil, fmt.Errorf("the answer is malformed: %w", err)
	case items == 0:
		return []result{single}, nil
	case len(batch.Evaluations) != items:
		return nil, fmt.Errorf("%d decisions came for %d evaluations", len(batch.Evaluations), items)
	}
	return batch.Evaluations, nil
}

// allows tells a refusal from a failure to decide, which the agent may try again ("Errors").
func (r result) allows() (bool, error) {
	if r.Decision == nil {
		return false, errors.New("the answer has no decision")
	}
	if kind := r.Context.Error.Kind(); kind == 0 || kind == 'n' {
		return *r.Decision, nil
	}
	if *r.Decision {
		return false, errors.New("the answer both allows and reports an error")
	}
	var failure struct {
		Status jsontext.Value `json:"status"`
	}
	_ = json.Unmarshal(r.Context.Error, &failure) // its form is not fixed, and any other denies
	if status, _ := strconv.Atoi(strings.Trim(string(failure.Status), `"`)); status >= http.StatusInternalServerError {
		return false, fmt.Errorf("an evaluation failed with status %d", status)
	}
	return false, nil
}
