package Permission;
# Which ports may be forwarded: those in root's lists, but never a TCP port by which an administrator logs in.
use strict;
use warnings;

use File::Glob qw(bsd_glob);
use List::Util qw(any uniq);

sub list_file { return '/etc/edgegateway-' . shift . '.ports' }

sub listed {
    my ($protocol) = @_;
    return grep { /^\d+(?:-\d+)?\z/a } split /[\s,]+/, Files::slurp(list_file($protocol));
}

# The text of a config of sshd, with that of the files that it includes.
sub sshd_config {
    my ($path, $depth) = @_;
    my $text = Files::slurp($path) =~ tr/"//dr;
    my @included = $depth < 16 ? map { split ' ' } $text =~ /^\h*Include[\h=]+(.+)/mgi : ();
    return join "\n", $text, map { sshd_config($_, $depth + 1) } map { bsd_glob(m{^/} ? $_ : "/etc/ssh/$_") } @included;
}

# These count even while sshd is not running, as early in a boot.
sub configured_ssh_ports {
    my $config = sshd_config('/etc/ssh/sshd_config', 0);
    my @ports = $config =~ /^\h*Port[\h=]+(\d+)/mgia;
    return @ports ? @ports : 22, $config =~ /^\h*ListenAddress[\h=]+(?:\[\S+\]|[^\s:]+):(\d+)(?!\S)/mgia;
}

# The ports of the running sshd, whatever its config says by now, and those of systemd, which may listen in its place.
# Loopback does not count, since it is never forwarded.
sub listening_ssh_ports {
    my @processes = (Files::slurp('/run/sshd.pid') =~ /^(\d+)/a, -d '/run/systemd/system' ? 1 : ());
    my %is_theirs = map { (readlink($_) // '') =~ /^socket:\[(\d+)/ ? ($1 => 1) : () } map { bsd_glob("/proc/$_/fd/*") } @processes;
    my @ports;
    for my $path (%is_theirs ? qw(/proc/net/tcp /proc/net/tcp6) : ()) {
        open my $sockets, '<', $path or next;
        readline $sockets;
        # The listeners come first, and the connections after them can be many.
        while (my ($local, $state, $inode) = (split ' ', readline($sockets) // '')[1, 3, 9]) {
            last if $state ne '0A';
            push @ports, hex $local =~ s/.*://r if $is_theirs{$inode} && $local !~ /^(?:\w{6}7F|0{24}01000000):/;
        }
    }
    return @ports;
}

sub ssh_ports { return uniq map { $_ + 0 } configured_ssh_ports(), listening_ssh_ports() }

# Returns a hash of the reasons why forwards are not allowed, by the numbers of their lines.
sub refusals {
    my @forwards = @{shift->{forwards}};
    my %ranges = map { $_ => [map { [split /-/] } listed($_)] } qw(tcp udp);
    my %is_ssh = map { $_ => 1 } (any { $_->{protocol} eq 'tcp' } @forwards) ? ssh_ports() : ();
    my %refusals;
    for my $forward (@forwards) {
        my ($protocol, $port, $line) = @{$forward}{qw(protocol port line)};
        if ($protocol eq 'tcp' && $is_ssh{$port}) {
            $refusals{$line} = "TCP port $port is kept for the host's SSH";
        }
        elsif (!any { $_->[0] <= $port && $port <= $_->[-1] } @{$ranges{$protocol}}) {
            $refusals{$line} = uc($protocol) . " port $port is not among those in " . list_file($protocol);
        }
    }
    return \%refusals;
}

sub demand {
    my $refusals = refusals(shift);
    my $line = List::Util::min(keys %{$refusals}) // return;
    die "line $line: $refusals->{$line}\n";
}

# The input without the ports that root has taken back since it was loaded.
sub allowed_part {
    my ($input) = @_;
    my ($refusals, $number) = (refusals($input), 0);
    return %{$refusals} ? Input::parse(join '', grep { !$refusals->{++$number} } split /^/, $input->{text}) : $input;
}

1;
