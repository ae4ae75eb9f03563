package jsonrpc

import (
	"bytes"
	"strconv"
	"unicode/utf8"
)

// MaxDepth is how deeply a message's arrays and objects may nest.
const MaxDepth = 128

// fewNames is the most names of one object that are compared one by one; more go in a map.
const fewNames = 16

// Check returns an [*Error] unless data is one JSON value within I-JSON's rules for text and names (RFC 7493 §2.1,
// §2.3): valid UTF-8, no lone surrogate, and no name twice in an object. Readers disagree about all three.
func Check(data []byte) error {
	if !utf8.Valid(data) {
		return Errorf(CodeParse, "the message is not valid UTF-8")
	}
	c := checker{data: data}
	if err := c.value(0); err != nil {
		return err
	}
	if c.pos = skipSpace(data, c.pos); c.pos != len(data) {
		return Errorf(CodeParse, "there is more data after the message")
	}
	return nil
}

type checker struct {
	data []byte
	pos  int
}

func (c *checker) syntax() error {
	return Errorf(CodeParse, "the message is not valid JSON at byte %d", c.pos)
}

// take steps over the next byte if it is one of set.
func (c *checker) take(set string) bool {
	if c.pos < len(c.data) {
		for i := range len(set) {
			if c.data[c.pos] == set[i] {
				c.pos++
				return true
			}
		}
	}
	return false
}

// token is take after any space.
func (c *checker) token(set string) bool {
	c.pos = skipSpace(c.data, c.pos)
	return c.take(set)
}

func (c *checker) value(depth int) error {
	if c.token("{[") {
		if depth == MaxDepth {
			return invalid("the message nests more than %d deep", MaxDepth)
		}
		if c.data[c.pos-1] == '{' {
			return c.object(depth + 1)
		}
		return c.array(depth + 1)
	}
	if c.take(`"`) {
		return c.text()
	}
	for _, word := range [...]string{"true", "false", "null"} {
		if end := c.pos + len(word); end <= len(c.data) && string(c.data[c.pos:end]) == word {
			c.pos = end
			return nil
		}
	}
	return c.number()
}

func (c *checker) array(depth int) error {
	if c.token("]") {
		return nil
	}
	for {
		if err := c.value(depth); err != nil {
			return err
		}
		if c.token("]") {
			return nil
		}
		if !c.take(",") {
			return c.syntax()
		}
	}
}

func (c *checker) object(depth int) error {
	if c.token("}") {
		return nil
	}
	var seen nameSet
	for {
		if !c.token(`"`) {
			return c.syntax()
		}
		start := c.pos - 1
		if err := c.text(); err != nil {
			return err
		}
		if name := unquote(c.data[start:c.pos]); !seen.add(name) {
			return invalid("the name %.64q is repeated in one object", name)
		}
		if !c.token(":") {
			return c.syntax()
		}
		if err := c.value(depth); err != nil {
			return err
		}
		if c.token("}") {
			return nil
		}
		if !c.take(",") {
			return c.syntax()
		}
	}
}

// text steps over the rest of a string.
func (c *checker) text() error {
	for c.pos < len(c.data) && c.data[c.pos] >= ' ' {
		b := c.data[c.pos]
		c.pos++
		switch {
		case b == '"':
			return nil
		case b == '\\' && !c.take(`"\/bfnrt`):
			if err := c.codePoint(); err != nil {
				return err
			}
		}
	}
	return c.syntax()
}

// codePoint steps over uXXXX, and over the second half if that is the first of a surrogate pair.
func (c *checker) codePoint() error {
	first, ok := c.codeUnit()
	if !ok {
		return c.syntax()
	}
	if first < 0xd800 || first > 0xdfff {
		return nil
	}
	if first < 0xdc00 && c.take(`\`) {
		if second, ok := c.codeUnit(); ok && second >= 0xdc00 && second <= 0xdfff {
			return nil
		}
	}
	return Errorf(CodeParse, "a string has half of a surrogate pair before byte %d", c.pos)
}

func (c *checker) codeUnit() (uint64, bool) {
	if !c.take("u") || c.pos+4 > len(c.data) {
		return 0, false
	}
	unit, err := strconv.ParseUint(string(c.data[c.pos:c.pos+4]), 16, 16)
	c.pos += 4
	return unit, err == nil
}

func (c *checker) number() error {
	c.take("-")
	if !c.take("0") && !c.digits() {
		return c.syntax()
	}
	if c.take(".") && !c.digits() {
		return c.syntax()
	}
	if c.take("eE") {
		if c.take("+-"); !c.digits() {
			return c.syntax()
		}
	}
	return nil
}

func (c *checker) digits() bool {
	start := c.pos
	for c.pos < len(c.data) && c.data[c.pos] >= '0' && c.data[c.pos] <= '9' {
		c.pos++
	}
	return c.pos > start
}

// nameSet holds the names of one object. It allocates nothing for a small one.
type nameSet struct {
	few  [fewNames][]byte
	n    int
	more map[string]bool
}

// add reports whether the name is new.
func (s *nameSet) add(name []byte) bool {
	for _, other := range s.few[:s.n] {
		if bytes.Equal(name, other) {
			return false
		}
	}
	if s.n < fewNames {
		s.few[s.n] = name
		s.n++
		return true
	}
	if s.more[string(name)] {
		return false
	}
	if s.more == nil {
		s.more = map[string]bool{}
	}
	s.more[string(name)] = true
	return true
}
