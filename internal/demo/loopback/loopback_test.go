package loopback

import (
	"context"
	"net"
	"os/exec"
	"sync"
	"testing"
)

func TestCheckPortReportsAListener(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	if CheckPort(listener.Addr().(*net.TCPAddr).Port) == nil {
		t.Error("a port with a listener was called free")
	}
}

func TestAFreePortStaysFreeWhileProcessesStart(t *testing.T) {
	var starters sync.WaitGroup
	defer starters.Wait()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	for range 4 {
		starters.Go(func() {
			for ctx.Err() == nil {
				_ = exec.CommandContext(ctx, "true").Run()
			}
		})
	}
	port := FreePort()
	for range 500 {
		if err := CheckPort(port); err != nil {
			t.Fatal(err)
		}
	}
}
