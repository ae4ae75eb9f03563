package agent

import (
	"fmt"
	"net/netip"
	"os"
)

// A Network is what it takes to reach an enrolment's servers on a private
// network. A [Store] only keeps it: the program puts it in its discovery.Config.
type Network struct {
	// CARoots are the absolute paths of PEM files of CA certificates.
	CARoots []string `json:"ca_roots,omitempty"`
	// AllowedNetworks are the private ranges that may be dialled.
	AllowedNetworks []netip.Prefix `json:"allow_networks,omitempty"`
}

// SetNetwork replaces the Network of a saved enrolment, whole or not at all.
func (s Store) SetNetwork(name string, n Network) error {
	path, err := s.path(name)
	if err != nil {
		return err
	}
	e, err := s.Load(name)
	if err != nil {
		return err
	}
	e.Network = &n
	data, err := encodeEnrolment(e)
	if err == nil {
		err = writeFile(path, data, os.Rename)
	}
	if err != nil {
		return fmt.Errorf("agent: cannot save %s: %w", path, err)
	}
	return nil
}
