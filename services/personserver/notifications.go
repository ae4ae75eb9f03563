package main

import (
	"context"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/services/personserver/internal/notify"
	"aauth.example/stack/services/personserver/internal/web"
)

// startNotifications adds their page, and starts to send them.
func (c *config) startNotifications(ctx context.Context, svc *serve.Service, pages *web.Pages, r chi.Router) error {
	notifier, err := notify.New(ctx, notify.Config{
		Issuer: svc.Issuer, Rate: c.NotificationRate, Pool: svc.Pool, Hub: svc.Hub, Box: svc.Box,
		Discovery: svc.Discovery, Site: pages.Site, SignIn: pages.SignIn, Log: svc.Log,
	})
	if err != nil {
		return err
	}
	notifier.Mount(r)
	svc.Sweep(notify.Expiries...)
	svc.Go(notifier.Run)
	return nil
}
