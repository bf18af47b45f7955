package dev.edgegateway.bench;

import dev.edgegateway.lab.Client;
import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Daemon;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Yaml;
import dev.edgegateway.model.Release;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The way without an operator: edit a list, run Terraform, run Ansible. */
final class Baseline {
    /** Medians, in milliseconds. */
    record Times(double added, double removed) {}

    private static final String NAME = "new.example.org";

    private final Terraform terraform;
    private final Path ansible;
    private final Samples terraformShare = new Samples();

    private Baseline(Terraform terraform, LoopbackHost host) {
        this.terraform = terraform;
        ansible = terraform.ansibleFolder();
        Path knownHosts = Folders.write(ansible.resolve("known_hosts"), host.knownHosts());
        Map<String, Object> variables = Map.of(
                "ansible_host", host.address(),
                "ansible_port", host.sshPort(),
                "ansible_user", host.user(),
                "ansible_ssh_private_key_file",
                        host.clientKey().writeTo(ansible.resolve("key")).toString(),
                "ansible_ssh_common_args", "-o UserKnownHostsFile=" + knownHosts,
                "ansible_remote_tmp", host.runDir().resolve("ansible").toString(),
                "config_dir", host.configDir().toString(),
                "run_dir", host.runDir().toString(),
                "haproxy", host.haproxy().toString());
        Folders.write(
                ansible.resolve("inventory.json"),
                Yaml.inline(Map.of("all", Map.of("hosts", Map.of("edge", variables)))));
    }

    static Times measure(Report report, Sizes sizes, Path prefix) throws Exception {
        try (LoopbackHost host = LoopbackHost.start();
                LogSink log = new LogSink();
                Daemon backends = Backends.start(Command.of("haproxy"), Site.nodeAddresses(host, 3))) {
            Path list = Folders.write(host.configDir().resolve(Release.ALLOW_LIST), list(List.of(NAME)));
            Terraform terraform = new Terraform(prefix, host, list, log.address());
            Files.copy(terraform.config(), host.configDir().resolve(Release.CONFIG));
            host.startHaproxy().output();
            Baseline baseline = new Baseline(terraform, host);
            report.fact("Baseline", terraform.version() + ", " + Machine.firstLine(baseline.playbook("--version")));
            try (Probe probe = new Probe(host.address(), terraform.httpPort())) {
                backends.await(
                        "serve " + NAME,
                        () -> new Client(host.address(), terraform.httpPort(), 0)
                                .http(NAME, Probe.CHALLENGE)
                                .served());
                return baseline.sample(report, sizes, probe);
            }
        }
    }

    private Times sample(Report report, Sizes sizes, Probe probe) throws Exception {
        // Not counted: it opens the SSH connection and fills the caches.
        change(probe, List.of(), Probe.Outcome.REFUSED);
        Samples added = new Samples();
        Samples removed = new Samples();
        for (int pair = 0; pair < sizes.baselinePairs(); pair++) {
            added.add(change(probe, List.of(NAME), Probe.Outcome.SERVED));
            removed.add(change(probe, List.of(), Probe.Outcome.REFUSED));
        }
        report.note(
                "Baseline: name added to first served request",
                describe(added) + Report.text("; Terraform takes %,.0f ms of it", terraformShare.median()));
        report.note("Baseline: name removed to refused", describe(removed));
        return new Times(added.median(), removed.median());
    }

    private double change(Probe probe, List<String> extra, Probe.Outcome outcome) throws Exception {
        Folders.write(terraform.config().resolveSibling(Release.ALLOW_LIST), list(extra));
        long began = System.nanoTime();
        Future<Long> seen = Lanes.background(() -> probe.await(NAME, outcome));
        terraform.apply();
        terraformShare.add(Samples.millis(System.nanoTime() - began));
        playbook(ansible.resolve("site.yml")).output();
        return Samples.millis(seen.get() - began);
    }

    private Command playbook(Object argument) {
        return Command.of("ansible-playbook", argument)
                .environment("ANSIBLE_CONFIG", ansible.resolve("ansible.cfg"))
                .environment("ANSIBLE_HOME", ansible.resolve("home"))
                .environment("ANSIBLE_SSH_CONTROL_PATH_DIR", ansible.resolve("control"))
                .environment("LC_ALL", "C.UTF-8");
    }

    private static String list(List<String> extra) {
        return Stream.concat(Site.names(0, Sizes.NAMES).stream(), extra.stream())
                .collect(Collectors.joining("\n", "", "\n"));
    }

    private static String describe(Samples times) {
        return Report.text(
                "median %,.0f ms (%,.0f to %,.0f, n=%d)", times.median(), times.min(), times.max(), times.count());
    }
}
