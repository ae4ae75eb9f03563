// Package loopback finds loopback ports for other processes to listen on.
//
// It never listens on one itself. A process that starts at that moment would
// hold a copy of the socket for a while, and the port would be taken.
package loopback

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"sync"
	"syscall"
	"time"
)

// reserved holds a UDP socket on each port that has been handed out, which keeps
// this process and others from choosing it again before its service listens.
var reserved sync.Map

// FreePort returns a port that nothing listens on. It is below the range that the
// system gives to outgoing connections, so it stays free while a service restarts.
func FreePort() int {
	for {
		if port := 20000 + rand.IntN(12000); reserve(port) && CheckPort(port) == nil {
			return port
		}
	}
}

func reserve(port int) bool {
	reservation, err := net.ListenPacket("udp", Address(port))
	if err == nil {
		reserved.Store(port, reservation)
	}
	return !errors.Is(err, syscall.EADDRINUSE)
}

// FreeAddress returns the address of a [FreePort].
func FreeAddress() string { return Address(FreePort()) }

// Address returns the address of a loopback port.
func Address(port int) string { return fmt.Sprint("127.0.0.1:", port) }

// CheckPort reports a port that something listens on.
func CheckPort(port int) error {
	conn, err := net.DialTimeout("tcp", Address(port), time.Second)
	if err != nil {
		return nil //nolint:nilerr // Nothing answers. Any other fault is for the listener to report.
	}
	_ = conn.Close()
	return fmt.Errorf("port %d is in use: stop what listens on it, such as another demo", port)
}
