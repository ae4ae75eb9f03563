//go:build !linux

package keycloak

import "syscall"

// childAttributes puts Keycloak in a process group of its own.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true}
}
