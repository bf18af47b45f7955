package dev.edgegateway.privacy;

import static java.util.Objects.requireNonNull;

import dev.edgegateway.model.Target;
import dev.edgegateway.privacy.ProbeQuestion.Kind;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Asks the questions of a plan, and judges the answers. It reaches the network only through the function that it is given. */
public final class PrivacyProbe {
    /** No controller has a route for this name, so its answer shows how the controller says "not found". */
    static final String UNKNOWN_HOST = "edgegateway.invalid";

    private final ProbePlan plan;
    private final Function<Request, Answer> network;
    private final Map<Request, Answer> answers = new HashMap<>();
    private final Map<String, String> names = new TreeMap<>();
    private final Set<String> paths = new TreeSet<>();
    private final Set<String> doubts = new TreeSet<>();

    /** The controllers that answered 421, and so are known to compare the Host with the SNI. */
    private final Set<String> checking = new HashSet<>();

    /** The names that looked unknown to their controller even under their own SNI, each with that controller. */
    private final Map<String, String> silent = new LinkedHashMap<>();

    private PrivacyProbe(ProbePlan plan, Function<Request, Answer> network) {
        this.plan = plan;
        this.network = network;
    }

    public static ProbeResults run(ProbePlan plan, Function<Request, Answer> network) {
        return plan.outcomeWithoutRequests().orElseGet(() -> new PrivacyProbe(plan, network).askAll());
    }

    private ProbeResults askAll() {
        for (ProbeQuestion question : plan.questions()) {
            if (question.isAboutPath()) {
                askForPath(question, question.controller().https(), question.host());
                if (question.kind() == Kind.PLAIN_PATH) {
                    askForPath(question, question.controller().http(), null);
                }
            } else {
                askForName(question);
            }
        }
        silent.forEach((host, controller) -> {
            if (!checking.contains(controller)) {
                doubts.add(host + " answers as an unknown name does, even under its own SNI");
            }
        });
        return new ProbeResults(
                true, List.copyOf(names.values()), List.copyOf(paths), List.copyOf(doubts), plan.unasked());
    }

    private void askForPath(ProbeQuestion question, @Nullable Target target, @Nullable String serverName) {
        if (target != null) {
            Answer answer = ask(target, serverName, question.host(), question.path());
            if (!(answer instanceof Answer.Http http)) {
                doubt(answer, question.host());
            } else if (!http.refuses()) {
                paths.add((serverName == null ? "http://" : "https://") + question.host() + question.path());
            }
        }
    }

    private void askForName(ProbeQuestion question) {
        Target target = requireNonNull(question.controller().https());
        for (String serverName : question.serverNames()) {
            Answer notFound = ask(target, serverName, UNKNOWN_HOST, "/");
            if (notFound instanceof Answer.Http) {
                judge(question, target, serverName, notFound);
                return;
            }
            if (notFound instanceof Answer.Lost) {
                doubt(notFound, serverName);
                return;
            }
        }
        // A controller that turns down every unlisted SNI has closed that way in. Public names have to work, though.
        if (!question.serverNames().contains("")) {
            doubt(new Answer.NoHandshake(), question.serverNames().get(0));
        }
    }

    private void judge(ProbeQuestion question, Target target, String serverName, Answer notFound) {
        String host = question.host();
        Answer answer = ask(target, serverName, host, question.path());
        if (!(answer instanceof Answer.Http http)) {
            doubt(answer, serverName);
        } else if (http.refuses()) {
            if (http.status() == 421) {
                checking.add(question.controller().name());
            }
        } else if (!http.equals(notFound) || (question.kind() != Kind.FOREIGN_NAME && http.status() < 400)) {
            boolean listed = !question.serverNames().contains("");
            names.putIfAbsent(host, host + (listed ? " through " + serverName : " through unknownNames: Forward"));
        } else if (question.kind() != Kind.FOREIGN_NAME) {
            // An application's "not found" can look like the controller's, so it must differ under the name's own SNI.
            Answer direct = ask(target, host, host, question.path());
            if (!(direct instanceof Answer.Http) || direct.equals(notFound)) {
                silent.put(host, question.controller().name());
            }
        }
    }

    private void doubt(Answer failure, String serverName) {
        doubts.add(
                failure instanceof Answer.Lost lost ? lost.cause() : "the TLS handshake for " + serverName + " fails");
    }

    private Answer ask(Target target, @Nullable String serverName, String host, String path) {
        return answers.computeIfAbsent(new Request(plan.workers(), target, serverName, host, path), network);
    }
}
