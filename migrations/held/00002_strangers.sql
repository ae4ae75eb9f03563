-- +goose Up
-- Callers whom no listed issuer vouches for share one bound on their bytes.
ALTER TABLE held_records ADD COLUMN stranger boolean NOT NULL DEFAULT false;
CREATE INDEX held_records_strangers ON held_records (expires_at) WHERE stranger;
