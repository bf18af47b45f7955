package dev.edgegateway.cli.init;

import static java.util.function.Function.identity;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.cli.init.HostSurvey.Config;
import dev.edgegateway.model.BadInput;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Works out the steps from what is there to a Ready gateway. Of a gateway that exists, it changes only what an option asks for. */
final class InitPlanner {
    private final InitRequest request;
    private final HostSurvey host;
    private final ClusterSurvey cluster;
    private final InitChecks checks;
    private final SshAddress guess;
    private final HostPlacement placement;
    private final List<String> findings = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final List<Step> steps = new ArrayList<>();

    private InitPlanner(InitRequest request, HostSurvey host, ClusterSurvey cluster, InitChecks checks)
            throws BadInput {
        this.checks = checks;
        this.request = request;
        this.host = host;
        this.cluster = cluster;
        guess = guessAddress(request, host);
        placement = HostPlacement.find(request, host, cluster, guess);
    }

    /** @param spare the key to use if a new one is needed */
    static InitPlan plan(
            InitRequest request,
            HostSurvey host,
            ClusterSurvey cluster,
            InitChecks checks,
            Optional<GitFolder> output,
            OperatorKey spare)
            throws BadInput {
        return new InitPlanner(request, host, cluster, checks).plan(output, spare);
    }

    private InitPlan plan(Optional<GitFolder> output, OperatorKey spare) throws BadInput {
        String name = placement.gatewayName();
        HostObstacles obstacles = new HostObstacles(request, host, placement);
        List<String> faults = obstacles.faults(cluster.ownerIdOf(name));
        if (!faults.isEmpty()) {
            throw new BadInput(faults);
        }
        warnings.addAll(obstacles.warnings());
        KernelPorts ports = KernelPorts.choose(request, host, cluster);

        SshAddress address = address();
        HostSecret before = cluster.secret(placement.secretName())
                .map(HostSecret::of)
                .orElseGet(() -> HostSecret.empty(cluster.namespace(), placement.secretName()));
        OperatorKey key = keyIn(before).orElse(spare);
        boolean newKey = key.equals(spare);
        HostSecret secret = newKey ? before.withKey(key) : before;
        boolean sameAddress = placement.entry().map(HostPlacement::addressOf).equals(Optional.of(address));
        if (!sameAddress || !secret.knowsAnyOf(host.hostKeys())) {
            secret = secret.withHostKey(address, host.hostKeys().get(0));
        }
        boolean secretChanges = !secret.equals(before);
        GatewayDraft gateway = new GatewayDraft(request, placement, address);
        chooseBackends(gateway.spec());
        findings.addAll(gateway.advice(host));
        List<String> exposures = reviewNames(gateway);

        // The files come first, so that a folder that cannot be written stops the run before anything else has changed.
        if (output.isPresent()) {
            output.get().secretFile(secret, secretChanges, warnings).ifPresent(steps::add);
            output.get().gatewayFile(gateway, cluster.ownerIdOf(name), warnings).ifPresent(steps::add);
        }
        List<Step> onHost = letIn(key, before, ports);
        List<Step> inSecret = secretChanges
                ? List.of(new Step.PutSecret(
                        "Write the Secret " + cluster.namespace() + "/" + placement.secretName() + ", with "
                                + (newKey ? "a new key and " : "") + "the host's key for " + address + ".",
                        secret.object()))
                : List.of();
        // A stolen key leaves the Secret first, so that no later run can let it log in again.
        steps.addAll(request.afterTheft() ? inSecret : onHost);
        steps.addAll(request.afterTheft() ? onHost : inSecret);
        gateway.step().ifPresent(steps::add);
        boolean hostChanges = !onHost.isEmpty();
        boolean dropsKeys = host.prepared()
                && !request.afterTheft()
                && host.operatorKeys().stream().anyMatch(other -> !other.equals(key.publicKey()));
        steps.add(new Step.AwaitReady(
                "Wait until the gateway " + name + " is Ready.",
                name,
                placement.gateway().isPresent() && (hostChanges || secretChanges || dropsKeys)));
        if (dropsKeys) {
            steps.add(new Step.KeepOnlyKey("Take the operator's former key off the host.", key.publicKey()));
        }
        return new InitPlan(List.copyOf(findings), List.copyOf(warnings), exposures, List.copyOf(steps));
    }

    /** The address from which the host sends to most Nodes is the one that they can answer to. */
    private static SshAddress guessAddress(InitRequest request, HostSurvey host) throws BadInput {
        int port = host.login().map(SshAddress::portOrDefault).orElse(SshAddress.DEFAULT_PORT);
        SshAddress given = request.address();
        if (given != null) {
            return new SshAddress(given.host(), given.port().orElse(port));
        }
        return host.towardNodes().stream().collect(groupingBy(identity(), TreeMap::new, counting())).entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(commonest -> new SshAddress(commonest.getKey(), port))
                .or(host::login)
                .orElseThrow(() -> new BadInput("the host has no route to any Node."
                        + " Give the address at which the cluster reaches it, with --address."));
    }

    private SshAddress address() {
        SshAddress given = request.address();
        Optional<SshAddress> present = placement.entry().map(HostPlacement::addressOf);
        if (given != null) {
            return given.port().isEmpty() && present.isPresent()
                    ? new SshAddress(given.host(), present.get().port())
                    : guess;
        }
        if (present.isEmpty()) {
            findings.add((host.towardNodes().isEmpty()
                            ? "The host has no route to a Node, so assumed that the cluster reaches it as you do, at "
                            : "The host's address toward the Nodes is ")
                    + guess + ". To use another, give --address.");
        }
        return present.orElse(guess);
    }

    /** Gives the key in the Secret, or nothing if a new key is needed. */
    private Optional<OperatorKey> keyIn(HostSecret secret) throws BadInput {
        String name = "the Secret " + cluster.namespace() + "/" + placement.secretName();
        if (secret.privateKey().isEmpty()) {
            return Optional.empty();
        }
        if (!request.rotateKey() && !request.afterTheft()) {
            return Optional.of(OperatorKey.parse(secret.privateKey())
                    .orElseThrow(() -> new BadInput(
                            name + " has a key that is not in OpenSSH's format. To replace it, add --rotate-key.")));
        }
        if (cluster.usersOf(placement.secretName()) > 1) {
            throw new BadInput("other hosts share " + name + ", and a new key would lock the operator out of them."
                    + " Give this host a secretName of its own in the gateway, and run this again.");
        }
        return Optional.empty();
    }

    /** Gives the steps after which the key logs in, and the host has these ports and this version's programs. */
    private List<Step> letIn(OperatorKey key, HostSecret before, KernelPorts ports) {
        String forwarding = ports.equals(host.allowed()) ? "" : " " + ports.description();
        List<Step> onHost = new ArrayList<>();
        if (request.afterTheft()) {
            onHost.add(new Step.Evict("Stop HAProxy, and remove every key, process, scheduled job, file and forward of"
                    + " the user edgegateway. The edge is down until the gateway is Ready again."));
        }
        if (request.afterTheft() || !host.prepared()) {
            onHost.add(new Step.SetUpHost(
                    "Run host-setup on the host, so that HAProxy is installed and runs as the user edgegateway."
                            + (host.config() == Config.OURS_AS_ROOT
                                    ? " It restarts once, which cuts open connections."
                                    : "")
                            + forwarding,
                    key.publicKey(),
                    ports));
            return onHost;
        }
        List<String> keys = host.operatorKeys();
        if (!forwarding.isEmpty() || host.hasOutdatedPrograms()) {
            // The script leaves a single key, and the operator needs its present one until the Secret has changed.
            String present = OperatorKey.parse(before.privateKey()).orElse(key).publicKey();
            keys = List.of(keys.contains(present) ? present : key.publicKey());
            onHost.add(new Step.SetUpHost(
                    "Run host-setup again, which renews its programs and restarts no HAProxy." + forwarding,
                    keys.get(0),
                    ports));
        }
        if (!keys.contains(key.publicKey())) {
            onHost.add(
                    new Step.AddKey("Let the operator's new key log in to the host as edgegateway.", key.publicKey()));
        }
        return onHost;
    }

    private void chooseBackends(ObjectNode spec) throws BadInput {
        if (placement.gateway().isEmpty()) {
            findings.addAll(ControllerChoice.choose(cluster, request.publicControllers(), checks, spec));
            findings.addAll(WorkerPool.choose(cluster.nodes(), spec));
        } else if (!request.publicControllers().isEmpty()) {
            warnings.add(
                    "--public-controller counts only for a new gateway. In this one, edit the allowedSources of the"
                            + " items of ingress.classes and gatewayApi.gateways.");
        }
    }

    /** Lists the names if this run opens them to anyone, and gives the exposures that the user has not accepted. */
    private List<String> reviewNames(GatewayDraft gateway) throws BadInput {
        boolean serves = placement.entry().isPresent() && !host.owner().isEmpty();
        if (request.afterTheft() || (serves && !gateway.changesAudiences())) {
            return List.of();
        }
        NameReview review = new NameReview(gateway.name(), checks.objectsFor(gateway.manifest()), cluster.namespace());
        findings.addAll(review.lists());
        List<String> exposures = Stream.concat(review.catchAlls().stream(), checks.leak(review.planning()).stream())
                .toList();
        if (request.acceptExposure()) {
            warnings.addAll(exposures);
            return List.of();
        }
        return exposures;
    }
}
