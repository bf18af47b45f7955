package Health;
# What the checks say of the servers, and which of them get new flows. The health is a hash by check and by server's
# address. Its values have the "state", which is a result of Knocks or empty, and the time and the "misses" of the last checks.
use strict;
use warnings;

use List::Util qw(first max);

my $INTERVAL = 3;
my $PATIENCE = 1.5;
my $MISSES_TO_FALL = 2;
my $SHORTEST_INTERVAL = 0.4;
# Most Nodes have no Pod of a Service. Such servers share these numbers of checks a second, however many they are.
my %RATE = (searching => 100, spare => 40);

# The health of this input's servers, as far as $known or else the stored file has it.
sub stored {
    my ($input, $known) = @_;
    my ($now, %stored, %health) = (Knocks::now());
    for (split /\n/, Files::slurp(Files::volatile('health'))) {
        my ($check, $state, @addresses) = split ' ';
        # A load waits only briefly, so a server that it found silent is due at once.
        $stored{$check}{$_} = {state => $state, time => $state eq 'silent' ? undef : $now} for @addresses;
    }
    for my $service (grep { $_->{check} } Input::services($input)) {
        my $check = $service->{check};
        $health{$check}{$_} //= $known->{$check}{$_} // $stored{$check}{$_} // {state => ''} for Input::servers_of($service);
    }
    return \%health;
}

sub in_state {
    my ($servers, $state) = @_;
    my @addresses = sort grep { $servers->{$_}{state} eq $state } keys %{$servers};
    return @addresses;
}

sub text {
    my ($health) = @_;
    return join '', map { my $check = $_; map { join(' ', $check, $_, in_state($health->{$check}, $_)) . "\n" } qw(passing failing silent) } sort keys %{$health};
}

sub knock_for {
    my ($check, $address, $server) = @_;
    my ($kind, $port) = split /:/, $check;
    return {address => $address, port => $port, http => $kind eq 'http', server => $server};
}

# Checks the servers that are new, briefly, so that the first client of a Service already goes to the right one.
sub check_new {
    my ($health) = @_;
    my @knocks;
    my %is_silent = map { $_ => 1 } map { in_state($_, 'silent') } values %{$health};
    for my $check (keys %{$health}) {
        push @knocks, map { knock_for($check, $_, $health->{$check}{$_}) } grep { !$is_silent{$_} } in_state($health->{$check}, '');
    }
    $_->{server}{state} = $_->{result} for Knocks::run(\@knocks, 0.3, 0.3);
    return;
}

# The knocks that are due, with those first that can take a server out.
sub due {
    my ($health, $now) = @_;
    my (%pace_of, %count, @urgent, @others);
    for my $check (keys %{$health}) {
        my @servers = values %{$health->{$check}};
        my $passing = grep { $_->{state} eq 'passing' } @servers;
        $count{$pace_of{$check} = $passing ? 'spare' : 'searching'} += @servers - $passing;
    }
    for my $check (keys %{$health}) {
        my $interval = max($SHORTEST_INTERVAL, $count{$pace_of{$check}} / $RATE{$pace_of{$check}});
        for my $address (keys %{$health->{$check}}) {
            my $server = $health->{$check}{$address};
            my $is_passing = $server->{state} eq 'passing';
            next if defined $server->{time} && !$server->{misses} && $now < $server->{time} + ($is_passing ? $INTERVAL : $interval);
            push @{$is_passing ? \@urgent : \@others}, knock_for($check, $address, $server);
        }
    }
    return @urgent, sort { ($a->{server}{time} // 0) <=> ($b->{server}{time} // 0) } @others;
}

# Runs the checks that are due, and returns how many servers changed their state.
sub check_due {
    my ($health) = @_;
    my ($now, $changes) = (Knocks::now(), 0);
    for my $knock (Knocks::run([due($health, $now)], $PATIENCE, 1)) {
        my ($server, $result) = @{$knock}{qw(server result)};
        $server->{time} = $now;
        next if $result eq 'silent' && $server->{state} eq 'passing' && ++$server->{misses} < $MISSES_TO_FALL;
        $changes++ if $server->{state} ne $result;
        @{$server}{qw(state misses)} = ($result, 0);
    }
    return $changes;
}

# The servers of one family that get a service's new flows. If none passes, the check may be what is wrong.
sub chosen {
    my ($health, $service, $family) = @_;
    my ($active, $reserve) = map { [Address::of_family($family, @{$service->{$_}})] } qw(active reserve);
    my $servers = $health->{$service->{check}} // return @{$active};
    my $choice = first { @{$_} }
        [grep { $servers->{$_}{state} eq 'passing' } @{$active}],
        [grep { $servers->{$_}{state} eq 'passing' } @{$reserve}],
        [grep { $servers->{$_}{state} ne 'silent' } @{$active}],
        $active;
    return @{$choice // $reserve};
}

1;
