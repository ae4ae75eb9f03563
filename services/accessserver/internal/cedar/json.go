package cedar

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/cedar-policy/cedar-go/types"
	"github.com/go-json-experiment/json/jsontext"
)

const (
	maxDepth  = 32
	maxValues = 10_000 // Cedar builds a set of colliding values in quadratic time
	// A Cedar decimal counts ten-thousandths.
	decimalPlaces = 4
)

// fromJSON converts an object that someone else wrote. Unlike Cedar's own JSON
// form, it gives no meaning to __entity or __extn. With decimals set, whole
// numbers are decimals too.
func fromJSON(object []byte, decimals bool) (types.Value, error) {
	c := converter{in: jsontext.NewDecoder(bytes.NewReader(object)), decimals: decimals}
	if c.in.PeekKind() != '{' {
		return nil, errors.New("not a JSON object")
	}
	value, err := c.value()
	if err != nil {
		return nil, err
	}
	if _, err := c.in.ReadToken(); !errors.Is(err, io.EOF) {
		return nil, errors.New("text follows the JSON object")
	}
	return value, nil
}

type converter struct {
	in       *jsontext.Decoder
	decimals bool
	values   int
}

func (c *converter) value() (types.Value, error) {
	token, err := c.in.ReadToken()
	if err != nil {
		return nil, err
	}
	if c.values++; c.values > maxValues {
		return nil, fmt.Errorf("more than %d values", maxValues)
	}
	if c.in.StackDepth() > maxDepth {
		return nil, fmt.Errorf("nested more than %d deep", maxDepth)
	}
	switch token.Kind() {
	case '{':
		return c.record()
	case '[':
		return c.set()
	case '"':
		return types.String(token.String()), nil
	case '0':
		return number(token.String(), c.decimals), nil
	case 't', 'f':
		return types.Boolean(token.Bool()), nil
	}
	return uid(opaqueType, "null"), nil
}

// record refuses names that differ only in case: a rule would read one, and the
// resource might read the other.
func (c *converter) record() (types.Value, error) {
	members, seen := types.RecordMap{}, map[string]string{}
	for {
		token, err := c.in.ReadToken()
		if err != nil {
			return nil, err
		}
		if token.Kind() == '}' {
			return types.NewRecord(members), nil
		}
		name := token.String()
		folded := strings.ToLower(strings.ToUpper(name))
		if other, ok := seen[folded]; ok {
			return nil, fmt.Errorf("the names %.40q and %.40q differ only in case", other, name)
		}
		seen[folded] = name
		if members[types.String(name)], err = c.value(); err != nil {
			return nil, err
		}
	}
}

func (c *converter) set() (types.Value, error) {
	var elements []types.Value
	for c.in.PeekKind() != ']' {
		element, err := c.value()
		if err != nil {
			return nil, err
		}
		elements = append(elements, element)
	}
	_, err := c.in.ReadToken()
	return types.NewSet(elements...), err
}

// number converts a valid JSON number by its value, not its spelling, and never
// rounds. One that Cedar cannot hold is an entity, so that ordering it is an error.
func number(text string, decimal bool) types.Value {
	mantissa, exponentText, scaled := strings.Cut(strings.ToLower(text), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits := strings.TrimRight(whole+fraction, "0")
	exponent := len(whole) - len(digits) // the number is digits × 10^exponent
	if digits == "" || digits == "-" {
		digits, exponent = "0", 0
	} else if scaled {
		e, err := strconv.ParseInt(exponentText, 10, 16)
		if err != nil {
			return uid(opaqueType, text)
		}
		exponent += int(e)
	}
	if n, ok := scale(digits, exponent); ok && !decimal {
		return types.Long(n)
	}
	if n, ok := scale(digits, exponent+decimalPlaces); ok {
		if d, err := types.NewDecimal(n, -decimalPlaces); err == nil {
			return d
		}
	}
	return uid(opaqueType, text)
}

func scale(digits string, zeros int) (int64, bool) {
	if zeros < 0 || zeros > 18 {
		return 0, false
	}
	n, err := strconv.ParseInt(digits+strings.Repeat("0", zeros), 10, 64)
	return n, err == nil
}
