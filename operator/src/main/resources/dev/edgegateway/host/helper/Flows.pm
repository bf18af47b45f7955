package Flows;
# Ends the flows that the rules would not allow any more. The kernel applies the rules only to a flow's first packet, so such a
# flow must be forgotten. The next packet of a UDP flow is then judged anew, and that of a TCP connection gets a reset.
use strict;
use warnings;

use List::Util qw(uniq);

sub is_admitted {
    my ($input, $service, $client) = @_;
    return !Ranges::has($input->{denied}, $client) && (!$service->{sources} || Ranges::has($service->{sources}, $client));
}

# Returns "keep", "end", or "stranded" for a UDP flow whose server gets no new flows but may still serve this one.
sub verdict {
    my ($sweep, $flow) = @_;
    my ($forward, $former) = map { scalar Input::forward_at($_, @{$flow}{qw(protocol port asked)}) } @{$sweep}{qw(input former)};
    return 'keep' if !$forward && !$former || Address::is_loopback($flow->{asked});
    return 'keep' if !($sweep->{is_local}{$flow->{asked}} //= Links::is_local($flow->{asked}));
    my $family = Address::family($flow->{asked});
    my $chosen = $forward
        && ($sweep->{chosen}{$forward->{service}}{$family} //= {map { $_ => 1 } Health::chosen($sweep->{health}, $forward->{service}, $family)});
    # A client that began to send before the port was forwarded would otherwise never get through.
    return $flow->{protocol} eq 'udp' && $forward && !$forward->{standby} && %{$chosen} ? 'end' : 'keep' if !$flow->{is_forwarded};
    # A flow to another port is the former forward's, or one that the host's owner forwards.
    return $former && $former->{to} == $flow->{to} ? 'end' : 'keep' if !$forward || $forward->{to} != $flow->{to};
    return 'end' if !is_admitted($sweep->{input}, $forward->{service}, $flow->{client});
    return 'keep' if $chosen->{$flow->{server}};
    return 'end' if !$flow->{is_answered} || !$forward->{service}{check};
    return $flow->{protocol} eq 'udp' ? 'stranded' : 'keep';
}

# Ends what the change from the $former input calls for, and returns the flows that are stranded.
sub sweep {
    my ($input, $former, $health) = @_;
    my $sweep = {input => $input, former => $former, health => $health};
    my %flows = (end => [], stranded => []);
    for my $protocol (uniq map { $_->{protocol} } map { @{$_->{forwards}} } $input, $former) {
        push @{$flows{verdict($sweep, $_)}}, $_ for Conntrack::flows($protocol);
    }
    Conntrack::forget(@{$flows{end}});
    return @{$flows{stranded}};
}

# Moves the stranded flows whose server is mute, and was so at the last call too. Returns the servers that are mute.
sub move_unanswered {
    my ($mute_before, @stranded) = @_;
    Answers::stop_listening() if !@stranded;
    my $mute = @stranded ? Answers::mute_servers() : {};
    Conntrack::forget(grep { my $server = "$_->{server} . $_->{to}"; $mute->{$server} && $mute_before->{$server} } @stranded);
    return $mute;
}

1;
