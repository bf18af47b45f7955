-- Argo CD's health check for an EdgeGateway. It runs without Lua's string library.
local status = obj.status or {}
local conditions = {}
for _, condition in ipairs(status.conditions or {}) do
  conditions[condition.type] = condition
end

local ready = conditions.Ready
if ready == nil or status.observedGeneration ~= obj.metadata.generation then
  return { status = "Progressing", message = "Waiting for the operator to see this change." }
end
if ready.status == "True" then
  -- Dead backends leave it Healthy, since a later sync wave may be what brings them up.
  local backends = conditions.BackendsHealthy
  if backends ~= nil and backends.status == "False" then
    return { status = "Healthy", message = backends.message }
  end
  return { status = "Healthy", message = ready.message }
end

-- A Secret or ConfigMap that has yet to come is Reconciling for five minutes, and then Stalled.
if conditions.Reconciling ~= nil and (ready.reason == "SecretInvalid" or ready.reason == "TemplateInvalid") then
  return { status = "Progressing", message = ready.reason .. ": " .. (ready.message or "") }
end

-- Any other fault that may pass is Degraded, or a host that stays unreachable would look like progress.
local health = { Progressing = "Progressing", Suspended = "Suspended" }
return { status = health[ready.reason] or "Degraded", message = ready.reason .. ": " .. (ready.message or "") }
