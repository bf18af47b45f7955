package dev.edgegateway.plan;

import dev.edgegateway.model.EdgePlan;
import dev.edgegateway.model.HostTarget;
import dev.edgegateway.model.Names;
import dev.edgegateway.model.Notice;
import dev.edgegateway.model.Problem;
import dev.edgegateway.model.Reason;
import dev.edgegateway.model.Result;
import java.util.List;
import java.util.Map;

/**
 * A gateway's plan, and how it came about.
 *
 * @param hosts by name, in the spec's order
 * @param faults bad entries in the gateway's own lists of domains, which the plan does without
 * @param notices what the gateway's owner should know, though nothing is wrong with the spec
 */
public record Planning(
        EdgePlan plan,
        Map<String, Result<HostTarget>> hosts,
        List<Verdict> verdicts,
        List<ServiceVerdict> services,
        List<Problem> faults,
        List<Notice> notices) {
    public Planning withNotices(List<Notice> others) {
        return new Planning(plan, hosts, verdicts, services, faults, others);
    }

    public Planning withoutFaults(Reason reason) {
        return new Planning(
                plan,
                hosts,
                verdicts,
                services,
                faults.stream().filter(fault -> fault.reason() != reason).toList(),
                notices);
    }

    /** The names still go out. */
    public Planning withoutConfig(Problem why) {
        return new Planning(
                new EdgePlan(new Result.Failed<>(why), plan.names(), plan.denials(), plan.services()),
                hosts,
                verdicts,
                services,
                faults,
                notices);
    }

    Planning withNames(Names names, List<Verdict> judged) {
        return new Planning(
                new EdgePlan(plan.config(), names, plan.denials(), plan.services()),
                hosts,
                judged,
                services,
                faults,
                notices);
    }
}
