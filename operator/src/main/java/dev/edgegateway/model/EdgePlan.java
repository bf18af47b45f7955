package dev.edgegateway.model;

/** What every host of a gateway should serve. The names, the denials and the Services stand apart, so that they go out even if the config cannot. */
public record EdgePlan(Result<EdgeConfig> config, Names names, Result<Denials> denials, ServicePlan services) {}
