@id("listed-providers")
@reason("Agents of this provider are not served.")
forbid (principal, action, resource)
unless { ["https://agents.example"].contains(context.provider) };

@id("editors-read")
permit (principal in Role::"editor", action == Action::"read", resource);

@id("refunds")
permit (principal, action == Action::"refund", resource)
when { context.kind == "operation" };

// A refund needs someone else, from finance, unless its amount is above 0 and under 100.
@id("large-refunds")
@approver("finance")
forbid (principal, action == Action::"refund", resource)
unless {
  context has decimals.amount &&
  context.decimals.amount.greaterThan(decimal("0.0")) &&
  context.decimals.amount.lessThan(decimal("100.0"))
};

// A token for refunds alone also opens the routes that need no scope.
@id("no-scope")
permit (principal, action == Action::"", resource);
