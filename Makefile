# `make help` lists the targets.

SERVICES := $(notdir $(wildcard services/*))
LINT_VERSION := v2.15.0
LINT := bin/tools/$(LINT_VERSION)/golangci-lint

.DEFAULT_GOAL := help
.PHONY: help build demo test lint clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  make %-15s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

build: ## Build the services and the aauth command into bin/
	go build -o bin/ ./cmd/aauth $(addprefix ./services/,$(SERVICES))

demo: build ## Run the whole stack on this machine; needs only Go
	@exec bin/aauth demo

test: ## Run the tests with the race detector, on a private Postgres
	go test -race -count=1 ./...

.PHONY: demo-keycloak test-keycloak

demo-keycloak: build ## The demo, with Keycloak deciding; needs Docker, or Java and Maven
	@exec bin/aauth demo --keycloak

test-keycloak: ## Run the tests that need a real Keycloak, some of them in Chromium
	go run -tags keycloak ./internal/keycloaktest/withkeycloak \
		go test -count=1 -tags keycloak,browser -run Keycloak ./e2e/keycloak ./internal/keycloaktest ./internal/signin

lint: $(LINT) ## Type-check and lint all code, tests too
	go build ./...
	go vet ./...
	$(LINT) run ./...

$(LINT):
	GOBIN=$(abspath $(dir $@)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

clean: ## Remove what was built, and the demo's state
	rm -rf bin dist .demo
