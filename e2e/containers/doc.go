// Package containers runs each service in a container of its own: by the demo's
// compose.yaml, by the commands of deploy/production, and as a federation with
// replicas, behind nginx and a test CA. It has the build tag "containers", and
// `make e2e` builds its images and runs it.
package containers
