package dev.edgegateway.api.v1alpha1;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;

@JsonIgnoreProperties(ignoreUnknown = true)
public record HostSpec(
        @JsonPropertyDescription("A name for the host in status, Events and logs.") @Required @Text(Syntax.LABEL)
        String name,

        @JsonPropertyDescription("Where the operator reaches its sshd. known_hosts must name it in the same way.")
        @Required
        @Text(Syntax.HOST)
        String address,

        @JsonPropertyDescription("The SSH port. Default: 22.") @Min(1) @Max(65535)
        Integer port,

        @JsonPropertyDescription(
                "The SSH user: root, or edgegateway on a host prepared with host-setup. Default: root.")
        @Text(Syntax.USER)
        String user,

        @JsonPropertyDescription(
                "A Secret in the operator's namespace with ssh-privatekey, known_hosts and, if needed, passphrase.")
        @Required
        @Text(Syntax.OBJECT_NAME)
        String secretName,

        @JsonPropertyDescription(
                "Where http, https, tcp and Services listen. Default: all IPv4 addresses, and IPv6 where the host has it.")
        @Size(max = 16)
        @Text(Syntax.IP)
        List<String> bindAddresses,

        @JsonPropertyDescription(
                "The addresses or names that clients use, for the status of Services and Ingresses. By default, the host's own public addresses.")
        @Size(max = 16)
        @Text(Syntax.HOST)
        List<String> publicAddresses,

        @JsonPropertyDescription("For a host that differs from Debian.")
        Paths paths,

        @JsonPropertyDescription("Leave this host alone. Its HAProxy keeps serving what it has.")
        Boolean suspend,

        @JsonPropertyDescription(
                "Bind addresses that this host may lack, because keepalived or the like moves them between hosts. HAProxy listens on them all the same.")
        @Size(max = 16)
        @Text(Syntax.IP)
        List<String> floatingAddresses) {
    public HostSpec {
        name = requireNonNullElse(name, "");
        address = requireNonNullElse(address, "");
        port = requireNonNullElse(port, 22);
        user = requireNonNullElse(user, "root");
        secretName = requireNonNullElse(secretName, "");
        bindAddresses = requireNonNullElse(bindAddresses, List.of());
        publicAddresses = requireNonNullElse(publicAddresses, List.of());
        paths = Defaults.orEmpty(paths, Paths.class);
        suspend = requireNonNullElse(suspend, false);
        floatingAddresses = requireNonNullElse(floatingAddresses, List.of());
    }

    /** A host with no floating address. */
    public HostSpec(
            String name,
            String address,
            Integer port,
            String user,
            String secretName,
            List<String> bindAddresses,
            List<String> publicAddresses,
            Paths paths,
            Boolean suspend) {
        this(name, address, port, user, secretName, bindAddresses, publicAddresses, paths, suspend, List.of());
    }

    @JsonIgnoreProperties(ignoreUnknown = true)
    @ValidationRule(
            value = "!has(self.configDir) || self.configDir == '/etc/haproxy' || has(self.runDir)",
            message = "a configDir of its own needs a runDir of its own")
    public record Paths(
            @JsonPropertyDescription(
                    "The folder of haproxy.cfg. Default: /etc/haproxy. With any other, the operator starts HAProxy itself and uses neither apt nor systemd.")
            @Text(Syntax.PATH)
            String configDir,

            @JsonPropertyDescription("The folder of the runtime socket and haproxy.pid. Default: /run/haproxy.")
            @Text(Syntax.SOCKET_FOLDER)
            String runDir,

            @JsonPropertyDescription("The HAProxy program. Default: /usr/sbin/haproxy.") @Text(Syntax.PATH)
            String haproxy) {
        public Paths {
            configDir = requireNonNullElse(configDir, "/etc/haproxy");
            runDir = requireNonNullElse(runDir, "/run/haproxy");
            haproxy = requireNonNullElse(haproxy, "/usr/sbin/haproxy");
        }
    }
}
