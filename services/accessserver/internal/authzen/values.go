package authzen

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/services/accessserver/internal/decision"
)

// checkValues refuses other parties' JSON if the decision point might read it one
// way and the resource another ("JSON Payload Considerations").
func checkValues(q decision.Question) error {
	for name, value := range q.Claims {
		if err := checkJSON(value); err != nil {
			return fmt.Errorf("the claim %.64q: %w", name, err)
		}
	}
	for _, a := range q.Actions {
		if a.Arguments == nil {
			continue
		}
		if err := checkJSON(a.Arguments); err != nil {
			return fmt.Errorf("the arguments of %.64q: %w", a.Name, err)
		}
	}
	return nil
}

func checkJSON(value json.RawMessage) error {
	if err := jsonrpc.Check(value); err != nil {
		return err
	}
	return checkParts(bytes.TrimSpace(value))
}

func checkParts(value json.RawMessage) error {
	switch value[0] {
	case '{':
		members, err := jsonrpc.ParseObject(value)
		if err != nil {
			return err
		}
		for _, member := range members {
			if err := checkParts(member.Value); err != nil {
				return err
			}
		}
	case '[':
		elements, _ := jsonrpc.Elements(value)
		for _, element := range elements {
			if err := checkParts(element); err != nil {
				return err
			}
		}
	case '"', 't', 'f', 'n':
	default:
		// Read as doubles, two such IDs can be equal.
		if n, err := strconv.ParseFloat(string(value), 64); err != nil || math.Abs(n) >= 1<<53 {
			return errors.New("a number is too large to be compared exactly; send it as a string")
		}
	}
	return nil
}
