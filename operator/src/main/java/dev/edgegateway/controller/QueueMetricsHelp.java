package dev.edgegateway.controller;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.config.MeterFilter;

/** Gives the SDK's metrics the help text that they lack, without which Prometheus's linter refuses the page. */
public final class QueueMetricsHelp implements MeterFilter {
    @Override
    public Meter.Id map(Meter.Id id) {
        if (id.getDescription() != null) {
            return id;
        }
        String help = "The operator SDK's figure " + id.getName() + " for the queue of gateways";
        return new Meter.Id(id.getName(), Tags.of(id.getTagsAsIterable()), id.getBaseUnit(), help, id.getType());
    }
}
