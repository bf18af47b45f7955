package Watcher;
# The process that checks the servers while there are forwards, so that a dead one loses its flows without the operator.
use strict;
use warnings;

my $UNIT = '/etc/systemd/system/edgegateway-udp.service';
my $TICK = 0.5;
my $SWEEP_INTERVAL = 1.5;
my $PROBE_INTERVAL = 30;

# Starts the watcher if it is needed and does not run.
sub start {
    return if !Files::locked(sub { Files::try_lock('watcher') && Table::stored_text() =~ /^(?:tcp |udp |\d)/m });
    return Programs::output_of(qw(systemctl restart --no-block edgegateway-udp)) if -d '/run/systemd/system' && -e $UNIT;
    return Programs::output_of(qw(sh -c), 'setsid --fork "$0" watch </dev/null >/dev/null 2>&1', $0);
}

# Takes in what the last load left. The caller holds the lock.
sub catch_up {
    my ($watch) = @_;
    return if $watch->{input} && $watch->{input}{text} eq Table::stored_text();
    my $input = $watch->{input} = Table::stored_input();
    @{$watch}{qw(health routes is_changed)} = (Health::stored($input, $watch->{health}), Routes::stored($input), 1);
    return;
}

# Root may have taken a port back, or moved sshd to one. The caller holds the lock.
sub close_forbidden_ports {
    my ($watch) = @_;
    my $allowed = Permission::allowed_part($watch->{input});
    return if $allowed == $watch->{input};
    Table::load($allowed, Health::stored($allowed, $watch->{health}), Routes::stored($allowed));
    return catch_up($watch);
}

# Returns the ways that a probe found, if one is due. It is due at once for a server that answers for the first time.
sub probe {
    my ($watch, $has_news) = @_;
    my $is_due = Knocks::now() >= $watch->{next_probe};
    my @servers = $is_due ? keys %{$watch->{routes}{way}} : $has_news ? map { Routes::with_way($watch->{routes}, $_) } 'silent', '' : ();
    $watch->{next_probe} = Knocks::now() + $PROBE_INTERVAL if $is_due;
    # Without the table's chain for them, every knock would seem to come back through this host.
    return if !@servers || !Table::has_probes();
    my $found = Routes::probe($watch->{input}, \@servers, 1.2);
    return Table::has_probes() ? $found : ();
}

sub round {
    my ($watch) = @_;
    my $has_news = Health::check_due($watch->{health});
    my $found = probe($watch, $has_news);
    return Files::locked(sub {
        catch_up($watch);
        close_forbidden_ports($watch) if $found;
        $watch->{routes} = Routes::updated($watch->{routes}, $found) if $found;
        my $is_changed = delete $watch->{is_changed} || $has_news;
        Table::follow(@{$watch}{qw(input health routes)}) if $is_changed || $found;
        return if !$is_changed && Knocks::now() < ($watch->{next_sweep} // 9**9**9);
        my @stranded = Flows::sweep(@{$watch}{qw(input input health)});
        $watch->{mute} = Flows::move_unanswered($watch->{mute}, @stranded);
        $watch->{next_sweep} = @stranded ? Knocks::now() + $SWEEP_INTERVAL : undef;
    });
}

sub run {
    # This takes the main lock, as start does, so that a look by start is never taken for a second watcher.
    my $only_one = Files::locked(sub { Files::try_lock('watcher') }) or return;
    my $watch = {next_probe => Knocks::now() + 5, mute => {}};
    # The last look and the end happen under the lock, so a load that comes after them starts a new watcher.
    while (Files::locked(sub { catch_up($watch); @{$watch->{input}{forwards}} || !close $only_one })) {
        round($watch);
        select undef, undef, undef, $TICK;    ## no critic (ProhibitSleepViaSelect)
    }
    return;
}

1;
