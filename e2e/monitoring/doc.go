// Package monitoring tests the alerts and the dashboard in deploy/monitoring, with
// promtool and against the services' own metrics. Run it with `make interop`.
package monitoring
