package dev.edgegateway.bench;

import dev.edgegateway.lab.Command;
import dev.edgegateway.lab.Folders;
import dev.edgegateway.lab.LoopbackHost;
import dev.edgegateway.lab.Ports;
import dev.edgegateway.lab.Yaml;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A working copy of hack/baseline, in which Terraform renders the hand-written kind of config. */
final class Terraform {
    private final Path prefix;
    private final Path folder = Folders.temporary();
    private final int httpPort = Ports.reserve();
    private final int httpsPort = Ports.reserve();

    /** @param prefix a conda environment with Terraform and its local provider */
    Terraform(Path prefix, LoopbackHost host, Path list, String log) {
        this.prefix = prefix;
        Command.of("cp", "-r", "hack/baseline/.", folder).output();
        List<String> nodes = Site.nodeAddresses(host, 3);
        Map<String, Object> edge = Map.of(
                "address", host.address(),
                "http_port", httpPort,
                "https_port", httpsPort,
                "api_port", Ports.reserve(),
                "list", list.toString(),
                "log", log,
                "control_planes", nodes.subList(0, 1),
                "workers", nodes.subList(1, 3));
        Folders.write(folder.resolve("terraform/terraform.tfvars.json"), Yaml.inline(Map.of("edge", edge)));
        Folders.write(folder.resolve("terraformrc"), "");
        command("init", "-input=false", "-plugin-dir=" + prefix.resolve("plugins"))
                .output();
        apply();
    }

    int httpPort() {
        return httpPort;
    }

    int httpsPort() {
        return httpsPort;
    }

    Path ansibleFolder() {
        return folder.resolve("ansible");
    }

    Path config() {
        return ansibleFolder().resolve("roles/haproxy/files/haproxy.cfg");
    }

    void apply() {
        command("apply", "-input=false", "-auto-approve").output();
    }

    String version() {
        return Machine.firstLine(command("version"));
    }

    private Command command(Object... arguments) {
        return Command.of(prefix.resolve("bin/terraform").toString(), "-chdir=" + folder.resolve("terraform"))
                .arguments(arguments)
                .environment("TF_CLI_CONFIG_FILE", folder.resolve("terraformrc"))
                // Otherwise each command asks the internet for a newer version.
                .environment("CHECKPOINT_DISABLE", 1);
    }
}
