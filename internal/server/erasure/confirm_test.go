package erasure

import (
	"context"
	"io"
	"strings"
	"testing"
)

func TestOnlyTheWordConfirms(t *testing.T) {
	for typed, agreed := range map[string]bool{"erase\n": true, " erase\r\n": true, "": false, "y\n": false, "\nerase\n": false} {
		if err := (Confirmation{}).Ask(t.Context(), strings.NewReader(typed), io.Discard, "ada"); (err == nil) != agreed {
			t.Errorf("typing %q gave the error %v", typed, err)
		}
	}
}

func TestAnInterruptEndsTheQuestion(t *testing.T) {
	in, keyboard := io.Pipe()
	defer keyboard.Close()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if (Confirmation{}).Ask(ctx, in, io.Discard, "ada") == nil {
		t.Error("an interrupt counted as a yes")
	}
}
