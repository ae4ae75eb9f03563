package resource

import "time"

// RenewLeasesEvery spares a test the wait for a renewal.
func (s *Server) RenewLeasesEvery(d time.Duration) { s.leaseRenewal = d }
