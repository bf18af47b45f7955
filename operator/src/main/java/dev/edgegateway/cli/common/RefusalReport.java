package dev.edgegateway.cli.common;

import dev.edgegateway.allocation.Allocation;
import dev.edgegateway.manifest.Inventory;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.Reason;
import dev.edgegateway.plan.Planning;
import dev.edgegateway.plan.ServiceVerdict;
import dev.edgegateway.plan.Verdict;
import dev.edgegateway.view.ObjectRef;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Reports the entries and Services in files that a plan does without.
 *
 * @param strict whether it is also a fault that an object asks for more than it is permitted
 */
public record RefusalReport(Terminal terminal, Inventory inventory, boolean strict) {
    /** A refused entry fails the command, although the operator would only leave it out, so that a check in CI fails. */
    public void check(Planning planning, String place) throws BadInput {
        List<String> faults = new ArrayList<>();
        planning.faults().forEach(fault -> faults.add(place + ": " + fault.message()));
        Map<ObjectRef, UnaryOperator<String>> placesIn = new HashMap<>();
        for (Verdict verdict : planning.verdicts()) {
            if (verdict.refusals().isEmpty() || faults.size() >= BadInput.MAX_FAULTS) {
                continue;
            }
            ObjectRef object = verdict.claim().object();
            UnaryOperator<String> places = placesIn.computeIfAbsent(
                    object, key -> inventory.source(key).places());
            for (Verdict.Refusal refusal : verdict.refusals()) {
                String line = places.apply(refusal.entry()) + ": " + object + ": "
                        + refusal.problem().message();
                if (strict || refusal.problem().reason() != Reason.NOT_PERMITTED) {
                    faults.add(line);
                } else {
                    terminal.warn(line);
                }
            }
        }
        List<Allocation> hosts = planning.services().isEmpty() ? List.of() : Preview.allocations(planning);
        for (ServiceVerdict verdict : planning.services()) {
            ObjectRef service = verdict.view().ref();
            Preview.refusal(verdict, hosts)
                    .filter(problem -> !verdict.leftOut())
                    .ifPresent(problem -> {
                        String line = inventory.source(service).place() + ": " + service + ": "
                                + problem.reason().text() + ": " + problem.message();
                        if (strict || problem.reason() != Reason.NOT_PERMITTED) {
                            faults.add(line);
                        } else {
                            terminal.warn(line);
                        }
                    });
        }
        if (!faults.isEmpty()) {
            throw new BadInput(faults);
        }
    }
}
