package dev.edgegateway.privacy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Keeps a few questions for each controller. A controller may enforce one kind of limit and ignore another, so each
 * kind gets a question before any gets a second.
 */
final class QuestionSample {
    static final int MOST_PER_CONTROLLER = 8;

    private record Group(String controller, ProbeQuestion.Kind kind, String cause) {}

    private final Map<Group, List<ProbeQuestion>> groups = new LinkedHashMap<>();
    private int offered;

    /** @param cause why the name is private */
    void offer(ProbeQuestion question, String cause) {
        List<ProbeQuestion> group = groups.computeIfAbsent(
                new Group(question.controller().name(), question.kind(), cause), first -> new ArrayList<>());
        if (!group.contains(question)) {
            offered++;
            if (group.size() < MOST_PER_CONTROLLER) {
                group.add(question);
            }
        }
    }

    int offered() {
        return offered;
    }

    List<ProbeQuestion> questions() {
        List<Group> order = groups.keySet().stream()
                .sorted(Comparator.comparing(Group::kind))
                .toList();
        Map<String, List<ProbeQuestion>> chosen = new LinkedHashMap<>();
        for (int round = 0; round < MOST_PER_CONTROLLER; round++) {
            for (Group group : order) {
                List<ProbeQuestion> offers = groups.getOrDefault(group, List.of());
                List<ProbeQuestion> taken = chosen.computeIfAbsent(group.controller(), first -> new ArrayList<>());
                if (round < offers.size() && taken.size() < MOST_PER_CONTROLLER) {
                    taken.add(offers.get(round));
                }
            }
        }
        return chosen.values().stream().flatMap(List::stream).toList();
    }
}
