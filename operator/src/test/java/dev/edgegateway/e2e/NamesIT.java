package dev.edgegateway.e2e;

import static dev.edgegateway.e2e.HostChecks.assertNoFailure;
import static dev.edgegateway.e2e.HostChecks.assertWhole;
import static dev.edgegateway.e2e.HostChecks.fingerprint;
import static dev.edgegateway.e2e.HostChecks.holdsFor;
import static dev.edgegateway.e2e.HostChecks.host;
import static dev.edgegateway.e2e.HostChecks.serving;
import static org.assertj.core.api.Assertions.assertThat;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Debian;
import dev.edgegateway.lab.Edge;
import dev.edgegateway.lab.Load;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Operator;
import dev.edgegateway.lab.Resource;
import dev.edgegateway.lab.Wait;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** From an object to a served name, and back to its status. */
class NamesIT {
    @ParameterizedTest
    @EnumSource(Debian.class)
    void namesComeAndGoWithNoReloadAndOutliveARestart(Debian release) {
        LoopbackHost host = host(release);
        try (Edge edge = serving(Edge.builder().host(host).spec("resyncSeconds: 600"), "steady.test")) {
            long worker = host.workerPid();
            Load load = edge.load("steady.test");
            Resource shop = edge.ingress("shop", "shop.test");
            edge.awaitServed("shop.test");
            // Enough for the whole map to be replaced, in several pieces.
            Resource many = edge.allowedDomain(
                    "many",
                    IntStream.range(0, 3000)
                            .mapToObj(i -> "name-" + i + ".many.test")
                            .toArray(String[]::new));
            many.awaitReady();
            assertThat(edge.client().https("name-2999.many.test").served()).isTrue();
            shop.annotate("edgegateway.dev/plain-http", "true");
            Wait.until("plain HTTP", () -> edge.client().http("shop.test").served());
            shop.annotate("edgegateway.dev/expose", "false");
            edge.awaitRefused("shop.test");
            many.patchSpec("domains: [name-7.many.test]");
            edge.awaitRefused("name-8.many.test");
            assertNoFailure(load);

            assertThat(host.workerPid()).isEqualTo(worker);
            assertThat(host.sshdLog()).containsOnlyOnce("Accepted publickey");
            assertThat(edge.events())
                    .filteredOn(event -> event.getReason().equals("Serving"))
                    .hasSize(1);
            String revision = assertWhole(host);
            edge.gateway()
                    .await(
                            "show the revision",
                            gateway -> gateway.at("/status/hosts/0/revision")
                                    .asText()
                                    .equals(revision));
            assertThat(edge.status().at("/hosts/0/haproxyVersion").asText())
                    .isEqualTo(host.info("Version").replaceFirst("-.*", ""));

            edge.patch("suspend: true");
            edge.awaitReason("Suspended");
            host.killHaproxy();
            host.startHaproxy().output();
            edge.awaitServed("name-7.many.test");
            edge.awaitRefused("shop.test");
        }
    }

    @Test
    void namesGoLiveByAReloadIfTheRuntimeApiRefusesThem() {
        LoopbackHost host = LoopbackHost.start();
        try (Edge edge = serving(Edge.builder().host(host).spec("resyncSeconds: 600"), "steady.test")) {
            long worker = host.workerPid();
            // A stand-in for the socket that passes on all but the commands which change a map.
            host.exec("""
                    mv run/edgegateway.sock run/real.sock
                    cat >refuse.pl <<'END'
                    use IO::Socket::UNIX;
                    my $server = IO::Socket::UNIX->new(Local => 'run/edgegateway.sock', Listen => 9) or die;
                    exit if fork;
                    alarm 90;
                    my $inode = (stat 'run/edgegateway.sock')[1];
                    $server->timeout(1);
                    while ((stat 'run/edgegateway.sock')[1] == $inode) {
                        my $client = $server->accept or next;
                        my $command = <$client>;
                        next if $command !~ /^show/;
                        my $real = IO::Socket::UNIX->new('run/real.sock') or next;
                        print $real $command;
                        print {$client} readline $real;
                    }
                    END
                    perl refuse.pl >/dev/null 2>&1
                    """).output();
            edge.ingress("shop", "shop.test");
            edge.awaitServed("shop.test");
            edge.gateway().awaitEvent("RuntimeUpdateFailed");
            assertWhole(host);
            assertThat(host.workerPid()).isNotEqualTo(worker);
        }
    }

    @Test
    void whatNoPlanReadsCausesNoWriteAnywhere() {
        LoopbackHost host = LoopbackHost.start();
        // A gateway for strangers would report on the private names of other tests, as those come and go.
        try (Edge edge = Edge.builder().host(host).spec("allowedSources: [lan]").start()) {
            Resource ingress = edge.ingress("shop", "shop.test");
            Resource domains = edge.allowedDomain("blog", "blog.test");
            domains.awaitReady();
            edge.gateway().awaitCondition("PrivateNamesProtected", "True");
            edge.gateway()
                    .await(
                            "settle",
                            gateway -> gateway.at("/status/healthyWorkers")
                                            .asText()
                                            .equals("2/2")
                                    && gateway.at("/status/domains").asInt() == 2
                                    && gateway.at("/status/hosts/0/revision")
                                            .asText()
                                            .equals(assertWhole(host)));
            Supplier<List<Object>> state = () -> List.of(
                    fingerprint(host),
                    host.workerPid(),
                    edge.gateway().get().at("/metadata/resourceVersion"),
                    domains.get().at("/metadata/resourceVersion"));
            List<Object> before = state.get();

            edge.cluster()
                    .kubectl(
                            "patch",
                            "node",
                            edge.nodes().workers().get(0).name(),
                            "--subresource=status",
                            "-p",
                            "{\"status\":{\"conditions\":[{\"type\":\"Ready\",\"status\":\"False\"}]}}")
                    .output();
            edge.cluster()
                    .kubectl("cordon", edge.nodes().workers().get(1).name())
                    .output();
            ingress.patch(
                    "{metadata: {annotations: {renewed: now}}, spec: {tls: [{hosts: [shop.test], secretName: renewed}]}}");
            holdsFor(Duration.ofSeconds(3), () -> state.get().equals(before));
        }
    }

    @Test
    void aBadEntryShowsOnItsObjectAndHoldsUpNothing() {
        try (Edge edge = Edge.start()) {
            Resource mixed =
                    edge.allowedDomain("mixed", "good.test", "a.*.test", "x;shutdown", "$(reboot).test", "q\".test");
            Resource empty = edge.allowedDomain("empty");
            Resource fine = edge.allowedDomain("fine", "fine.test");
            Resource ingress = edge.ingress("odd", "x".repeat(64) + ".test", "sane.test");

            assertThat(mixed.awaitReason("InvalidDomain")).contains("a.*.test", "x;shutdown", "$(reboot)");
            assertThat(mixed.condition("Stalled").path("status").asText()).isEqualTo("True");
            assertThat(mixed.awaitEvent("InvalidDomain")).contains("whole first label");
            assertThat(ingress.awaitEvent("InvalidDomain")).contains("longer than 63");
            fine.awaitReady();
            empty.awaitReady();
            edge.awaitServed("sane.test");
            edge.awaitReady();
            assertThat(edge.host().exec("cat etc/domains.map").output())
                    .isEqualTo("fine.test https\ngood.test https\nsane.test https\n");
            assertThat(ingress.get().at("/metadata/finalizers")).isEmpty();
        }
    }

    @Test
    void anAliasIsServedAndAHiddenNameIsRefusedUnderAWildcard() {
        try (Edge edge = Edge.start()) {
            edge.create(
                    "{apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {name: a, annotations: {nginx.ingress.kubernetes.io/server-alias: 'alias.test, other.test'}},"
                            + " spec: {rules: [{host: a.hiding.test}], tls: [{hosts: ['*.hiding.test']}]}}");
            edge.awaitServed("other.test");
            edge.awaitServed("b.hiding.test");

            edge.ingress("b", "b.hiding.test").annotate("edgegateway.dev/expose", "false");
            edge.awaitRefused("b.hiding.test");
            Command.Result explained = Operator.command("explain", "b.hiding.test", "-g", edge.name())
                    .environment("KUBECONFIG", edge.cluster().kubeconfig())
                    .run();
            assertThat(explained.exitCode()).isEqualTo(3);
            assertThat(explained.stdout()).contains("open to nobody, whatever wildcard covers it", "/b is left out");

            edge.create(
                    "{apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {name: solver, labels: {acme.cert-manager.io/http01-solver: 'true'}},"
                            + " spec: {rules: [{host: b.hiding.test}]}}");
            Wait.until(
                    "the challenge",
                    () -> edge.client()
                            .http("b.hiding.test", "/.well-known/acme-challenge/t")
                            .served());
            edge.awaitRefused("b.hiding.test");
            edge.awaitServed("c.hiding.test");
        }
    }

    @Test
    void aSolverOpensOnlyItsChallenge() {
        try (Edge edge = Edge.builder().spec("ingress: {classNames: [public]}").start()) {
            edge.create(
                    "{apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {name: solver, labels: {acme.cert-manager.io/http01-solver: 'true'}},"
                            + " spec: {rules: [{host: solver.names.test}]}}");
            Wait.until(
                    "the challenge",
                    () -> edge.client()
                            .http("solver.names.test", "/.well-known/acme-challenge/t")
                            .served());
            edge.awaitRefused("solver.names.test");
            edge.allowedDomain("all", ".names.test");
            edge.awaitServed("solver.names.test");
        }
    }

    @Test
    void gatewaysWorkSideBySideAndKubectlShowsTheTruth() {
        try (Edge one = Edge.start();
                Edge two = Edge.start()) {
            Resource domains =
                    one.create("{apiVersion: edgegateway.dev/v1alpha1, kind: AllowedDomain, metadata: {name: both},"
                            + " spec: {domains: [both.test], gatewayNames: [nowhere]}}");
            assertThat(domains.awaitReason("NoGateway")).contains("nowhere");
            one.ingress("own", "one.test");
            domains.patchSpec("gatewayNames: [%s, %s]".formatted(one.name(), two.name()));
            domains.awaitReady();
            assertThat(one.client().https("both.test").served()).isTrue();
            assertThat(two.client().https("both.test").served()).isTrue();
            assertThat(domains.get().at("/status/gateways").findValuesAsText("reason"))
                    .containsExactly("Live", "Live");
            one.awaitServed("one.test");
            two.awaitRefused("one.test");

            one.cluster()
                    .kubectl("wait", "--for=condition=Ready", "edgegateway/" + one.name())
                    .output();
            Wait.patiently()
                    .untilAsserted(
                            () -> assertThat(one.cluster()
                                            .kubectl("get", "edgegateway", one.name())
                                            .output())
                                    .matches(
                                            "NAME +READY +STATUS +HOSTS +WORKERS +DOMAINS +AGE\n\\S+ +True +Serving +1/1 +2/2 +\\d+ +\\w+\n"));
        }
    }
}
