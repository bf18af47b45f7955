# One host: where its files are, and what has been learned about it during this run of the program.
package Host;

sub new ($class, $config_dir, $run_dir, $haproxy) {
    my $is_system = $config_dir eq '/etc/haproxy';
    return bless {
        config_dir => $config_dir,
        run_dir    => $run_dir,
        haproxy    => $haproxy,
        home       => "$config_dir/edgegateway",
        original   => "$config_dir/edgegateway-original",
        is_system  => $is_system,    # whether this is the machine's own HAProxy, from Debian's package
        systemd    => $is_system && -d '/run/systemd/system',
        api        => RuntimeApi->new("$run_dir/edgegateway.sock"),
        caches     => {},
    }, $class;
}

# Returns the text of a file in our folder. If someone has taken away our right to read it, that is mended first.
sub stored ($self, $name) {
    my $path = "$self->{home}/$name";
    Layout::mend_modes($self->{home}) if $> != 0 && !POSIX::access($path, POSIX::R_OK()) && $!{EACCES};
    return Files::slurp($path);
}

# Returns a hash in which the calling package can keep a costly result from one request to the next.
sub cache ($self) {
    return $self->{caches}{scalar caller} //= {};
}
