package dev.edgegateway.cli.init;

import static java.util.function.Function.identity;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgegateway.api.v1alpha1.Keys;
import dev.edgegateway.cli.init.HostSurvey.Config;
import dev.edgegateway.model.BadInput;
import dev.edgegateway.model.PortRanges;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Works out the steps from what is there to a Ready gateway. Of a gateway that exists, it changes only this host's entry. */
public final class InitPlanner {
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    private final Request request;
    private final HostSurvey host;
    private final ClusterSurvey cluster;
    private final SshAddress guess;
    private final Placement placement;
    private final List<String> findings = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final List<Step> steps = new ArrayList<>();

    /** The folder for manifests, and the names of the files that it has. */
    public record Output(String folder, Set<String> files) {}

    private InitPlanner(Request request, HostSurvey host, ClusterSurvey cluster) throws BadInput {
        this.request = request;
        this.host = host;
        this.cluster = cluster;
        guess = guessAddress(request, host);
        placement = Placement.find(request, host, cluster, guess);
    }

    /** @param spare the key to use if a new one is needed */
    public static InitPlan plan(
            Request request, HostSurvey host, ClusterSurvey cluster, Optional<Output> output, OperatorKey spare)
            throws BadInput {
        return new InitPlanner(request, host, cluster).plan(output, spare);
    }

    private InitPlan plan(Optional<Output> output, OperatorKey spare) throws BadInput {
        String name = placement.gatewayName();
        HostObstacles obstacles = new HostObstacles(host, placement);
        List<String> faults = obstacles.faults(cluster.ownerIdOf(name));
        if (!faults.isEmpty()) {
            throw new BadInput(faults);
        }
        obstacles.proxmoxWarning().ifPresent(warnings::add);

        SshAddress address = address();
        HostSecret before = cluster.secret(placement.secretName())
                .map(HostSecret::of)
                .orElseGet(() -> HostSecret.empty(cluster.namespace(), placement.secretName()));
        OperatorKey key = keyIn(before).orElse(spare);
        boolean newKey = key.equals(spare);
        HostSecret secret = newKey ? before.withKey(key) : before;
        boolean sameAddress = placement.entry().map(Placement::addressOf).equals(Optional.of(address));
        if (!sameAddress || !secret.knowsAnyOf(host.hostKeys())) {
            secret = secret.withHostKey(address, host.hostKeys().get(0));
        }
        boolean secretChanges = !secret.equals(before);
        ObjectNode gateway = gatewayWith(address);

        // The files come first, so that a folder that cannot be written stops the run before anything else has changed.
        if (output.isPresent()) {
            writeFiles(output.get(), secret, secretChanges, gateway, !sameAddress);
        }
        boolean hostChanges = letIn(key);
        if (secretChanges) {
            steps.add(new Step.PutSecret(
                    "Write the Secret " + cluster.namespace() + "/" + placement.secretName() + ", with "
                            + (newKey ? "a new key and " : "") + "the host's key for " + address + ".",
                    secret.object()));
        }
        if (!sameAddress) {
            steps.add(gatewayStep(gateway, address));
        }
        boolean dropsKeys =
                host.prepared() && host.operatorKeys().stream().anyMatch(other -> !other.equals(key.publicKey()));
        steps.add(new Step.AwaitReady(
                "Wait until the gateway " + name + " is Ready.",
                name,
                placement.gateway().isPresent() && (hostChanges || secretChanges || dropsKeys)));
        if (dropsKeys) {
            steps.add(new Step.KeepOnlyKey("Take the operator's former key off the host.", key.publicKey()));
        }
        return new InitPlan(List.copyOf(findings), List.copyOf(warnings), List.copyOf(steps));
    }

    /** The address from which the host sends to most Nodes is the one that they can answer to. */
    private static SshAddress guessAddress(Request request, HostSurvey host) throws BadInput {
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
        Optional<SshAddress> present = placement.entry().map(Placement::addressOf);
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
        if (!request.rotateKey()) {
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

    /** Adds the steps that let the key log in, and gives whether the host has to change. */
    private boolean letIn(OperatorKey key) {
        PortRanges udp = request.udpPorts();
        boolean newPorts = !udp.ranges().isEmpty() && !udp.toString().equals(host.udpPorts());
        String udpWords = "Let the operator forward the UDP ports " + udp + ", through a helper that sudo runs.";
        if (newPorts) {
            findings.add("A Service gets a UDP port only if the gateway's services.ports has it too.");
        }
        if (!host.prepared()) {
            steps.add(new Step.SetUpHost(
                    "Run host-setup on the host, so that HAProxy is installed and runs as the user edgegateway."
                            + (host.config() == Config.OURS_AS_ROOT
                                    ? " It restarts once, which cuts open connections."
                                    : "")
                            + (newPorts ? " " + udpWords : ""),
                    key.publicKey(),
                    udp));
            return true;
        }
        if (newPorts) {
            steps.add(new Step.AllowUdp(udpWords, udp));
        }
        boolean missing = !host.operatorKeys().contains(key.publicKey());
        if (missing) {
            steps.add(
                    new Step.AddKey("Let the operator's new key log in to the host as edgegateway.", key.publicKey()));
        }
        return missing || newPorts;
    }

    /** The gateway as it is to be, with nothing that the API server added to its metadata. */
    private ObjectNode gatewayWith(SshAddress address) {
        ObjectNode gateway = JSON.objectNode()
                .put("apiVersion", Keys.GROUP + "/" + Keys.VERSION)
                .put("kind", "EdgeGateway");
        gateway.putObject("metadata").put("name", placement.gatewayName());
        ObjectNode spec = gateway.putObject("spec");
        placement
                .gateway()
                .ifPresent(
                        present -> spec.setAll((ObjectNode) present.path("spec").deepCopy()));
        ArrayNode hosts = spec.withArrayProperty("hosts");
        ObjectNode entry = hosts.valueStream()
                .filter(candidate -> candidate.path("name").asText().equals(placement.hostName()))
                .map(ObjectNode.class::cast)
                .findFirst()
                .orElseGet(hosts::addObject);
        entry.put("name", placement.hostName()).put("address", address.host());
        if (entry.has("port") || address.portOrDefault() != SshAddress.DEFAULT_PORT) {
            entry.put("port", address.portOrDefault());
        }
        entry.put("user", Placement.USER).put("secretName", placement.secretName());
        if (placement.gateway().isEmpty()) {
            chooseBackends(spec);
        }
        return gateway;
    }

    private void chooseBackends(ObjectNode spec) {
        List<IngressController> controllers = IngressController.among(cluster.workloads());
        findings.add(IngressController.assumption(controllers)
                .orElseGet(() -> "The ingress controller is " + controllers.get(0) + "."));
        controllers.stream().findFirst().ifPresent(controller -> controller.writeTo(spec));
        findings.addAll(WorkerPool.choose(cluster.nodes(), spec));
    }

    private Step gatewayStep(ObjectNode gateway, SshAddress address) {
        String name = placement.gatewayName();
        String entry = "the host " + placement.hostName() + " at " + address;
        if (placement.gateway().isEmpty()) {
            return new Step.CreateGateway(
                    "Create the EdgeGateway " + name + " for " + entry
                            + ". It opens ports 80 and 443 to the names of all Ingresses.",
                    gateway);
        }
        ArrayNode patch = JSON.arrayNode();
        JsonNode hosts = placement.gateway().get().at("/spec/hosts");
        patch.addObject().put("op", "test").put("path", "/spec/hosts").set("value", hosts);
        patch.addObject().put("op", "replace").put("path", "/spec/hosts").set("value", gateway.at("/spec/hosts"));
        return new Step.PatchGateway("Change the EdgeGateway " + name + " to have " + entry + ".", name, patch);
    }

    /** A file that is there may have been encrypted or edited since, so only one with a key that is outdated is replaced. */
    private void writeFiles(
            Output output, HostSecret secret, boolean secretChanges, ObjectNode gateway, boolean gatewayChanges) {
        String secretFile = placement.secretName() + ".secret.yaml";
        String gatewayFile = placement.gatewayName() + ".gateway.yaml";
        boolean hasSecret = output.files().contains(secretFile);
        if (secretChanges || !hasSecret) {
            String path = output.folder() + "/" + secretFile;
            steps.add(new Step.WriteFile(
                    (hasSecret ? "Replace " : "Write ") + path + ".", secretFile, secret.manifest(), true));
            warnings.add(path + " is the Secret, and holds the private key. Encrypt it, as with SOPS or Sealed Secrets,"
                    + " or keep it out of Git.");
        }
        String path = output.folder() + "/" + gatewayFile;
        if (!output.files().contains(gatewayFile)) {
            steps.add(new Step.WriteFile("Write " + path + ".", gatewayFile, gateway, false));
        } else if (gatewayChanges) {
            warnings.add(
                    path + " is there already, and stays as it is. Check that it has this host as the cluster will.");
        }
    }
}
