// Package containers is the federation tests: each service in a container of its
// own, with development mode off, behind nginx and a test CA. It has the build
// tag "containers", and `make e2e` builds its images and runs it.
package containers
