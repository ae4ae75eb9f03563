-- +goose Up

-- Where a person is told that a request waits.
CREATE TABLE notification_channels (
    id          text PRIMARY KEY,
    person      uuid NOT NULL REFERENCES accounts,
    kind        text NOT NULL CHECK (kind IN ('push', 'ntfy', 'slack')),
    name        text NOT NULL,
    host        text NOT NULL,
    -- The URL and its keys. It is erased when a push service says that the
    -- subscription is gone, and the row stays for a while to say so.
    target      sealed,
    gone_at     timestamptz,
    created_at  timestamptz NOT NULL DEFAULT now(),
    last_at     timestamptz,
    last_fault  text NOT NULL DEFAULT '', -- empty after a delivery
    -- The notices still to be sent here, and when to try next. Moving due_at
    -- ahead is the lease that keeps other replicas from sending them too.
    owed        bigint[] NOT NULL DEFAULT '{}',
    due_at      timestamptz,
    failures    integer NOT NULL DEFAULT 0,

    CHECK ((target IS NULL) <> (gone_at IS NULL))
);
CREATE INDEX notification_channels_person ON notification_channels (person);
CREATE INDEX notification_channels_due_at ON notification_channels (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX notification_channels_gone_at ON notification_channels (gone_at) WHERE gone_at IS NOT NULL;

-- A request that waits for its person, at one step. due_at is when to tell
-- them, and is NULL once the notice has been handed to their channels.
CREATE TABLE notices (
    id      bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    request text NOT NULL UNIQUE REFERENCES requests ON DELETE CASCADE,
    person  uuid NOT NULL REFERENCES accounts,
    step    text NOT NULL,
    due_at  timestamptz
);
CREATE INDEX notices_due_at ON notices (due_at) WHERE due_at IS NOT NULL;

-- How much of its rate an agent has used, or with an empty binding all of a
-- person's agents. full_at is when it will have its whole burst again.
CREATE TABLE notification_budgets (
    person  uuid NOT NULL REFERENCES accounts,
    binding text NOT NULL,
    full_at timestamptz NOT NULL,
    PRIMARY KEY (person, binding)
);
CREATE INDEX notification_budgets_full_at ON notification_budgets (full_at);
