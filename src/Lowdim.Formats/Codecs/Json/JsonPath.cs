namespace Lowdim.Formats;

/// <summary>
/// A place in a JSON value, shared by all values that stand there: the items of an array have one, and so do the members of a map,
/// which is an object whose keys are ids. It also keeps what a survey saw there.
/// </summary>
internal sealed class JsonPath
{
    private const int MaxKeys = 1024;
    private const int MaxPaths = 100_000;

    private readonly List<(byte[] Key, JsonPath Path)> _members = [];
    private readonly Tree _tree;
    private JsonPath? _item;
    private int _lastMember;

    /// <summary>Starts a tree. <paramref name="maps"/> has the <see cref="Route"/> of each object that is a map.</summary>
    public JsonPath(HashSet<string> maps) => (_tree, Key, Route, Level, IsMap) = (new(maps), "", "", this, maps.Contains(""));

    private JsonPath(JsonPath parent, string? key)
    {
        (_tree, Parent, Key, Level) = (parent._tree, parent, key ?? parent.Key, key is null ? this : parent.Level);
        (Route, Dotted) = key is null ? (parent.Route + "[]", parent.Dotted)
            : ($"{parent.Route}.{key}", parent.Dotted is null ? key : $"{parent.Dotted}.{key}");
        IsMap = _tree.Maps.Contains(Route);
        _tree.Paths.Add(this);
    }

    public JsonPath? Parent { get; }

    /// <summary>The last key on the way here.</summary>
    public string Key { get; }

    /// <summary>All keys on the way here, joined by points.</summary>
    public string Name => Dotted ?? "vector";

    /// <summary>The nearest place, here or above, that holds one value after another: an item, or the top.</summary>
    public JsonPath Level { get; }

    public string Route { get; }

    public bool IsMap { get; }

    /// <summary>Whether there were too many keys here to tell them apart.</summary>
    public bool Overflows { get; private set; }

    public bool HasItems => _item is { Values: > 0 };

    public JsonPath Item => _item ??= new(this, key: null);

    /// <summary>For a member of a map, the place that stands for its key.</summary>
    public JsonPath OwnKey => field ??= new(this, "(key)") { Kind = ColumnKind.Text };

    public IEnumerable<JsonPath> Members => _members.Select(member => member.Path);

    /// <summary>All places of the tree below its top, in the order in which they were met.</summary>
    public List<JsonPath> All => _tree.Paths;

    /// <summary>What the first value that was not null held.</summary>
    public ColumnKind? Kind { get; set; }

    public long Values { get; set; }

    /// <summary>The number of items in all flat arrays here.</summary>
    public long Items { get; set; }

    /// <summary>The first text here, if it is short enough to be a name.</summary>
    public string? FirstText { get; set; }

    /// <summary>Whether a list called index held 0, 1, 2 and so on, which names nothing.</summary>
    public bool CountsUp { get; set; }

    public Base64Sample? Base64 { get; set; }

    /// <summary>Whether an object only gives the type of one value, as {"$oid": "..."} does in extended JSON.</summary>
    public bool IsWrapper => Parent is not null && _members is [(_, { Kind: not null }), ..]
        && _members.TrueForAll(member => member.Path is { Key: ['$', ..], Kind: not ColumnKind.Other });

    /// <summary>The place that a value here counts for: its wrapper, if it has one.</summary>
    public JsonPath Field => Key is ['$', ..] && Parent is { IsWrapper: true } ? Parent : this;

    /// <summary>How many of the values could be vectors, the length of the first, and whether any had another.</summary>
    public (long Count, int Length, bool AreUneven) Lists { get; set; }

    /// <summary>The same, but none if they are base64 of something other than float32.</summary>
    public (long Count, int Length, bool AreUneven) Vectors => IsEncoded && Base64 is { IsFloat32: false } ? default : Lists;

    /// <summary>Whether the first vector was written as text.</summary>
    public bool IsEncoded { get; set; }

    private string? Dotted { get; }

    /// <summary>The levels from the top down to here.</summary>
    public JsonPath[] Levels() => [.. Level.Parent?.Levels() ?? [], Level];

    public bool IsWithin(JsonPath outer) => this == outer || Parent?.IsWithin(outer) == true;

    public JsonPath? Find(string key) => _members.Find(member => member.Path.Key == key).Path;

    public JsonPath Member(ReadOnlySpan<byte> key)
    {
        // Records nearly always list their keys in one order.
        for (int tried = 0; tried < _members.Count; tried++)
        {
            _lastMember = _lastMember + 1 < _members.Count ? _lastMember + 1 : 0;
            if (key.SequenceEqual(_members[_lastMember].Key))
            {
                return _members[_lastMember].Path;
            }
        }

        if (_members.Count == MaxKeys || _tree.Paths.Count >= MaxPaths)
        {
            Overflows = true;
            return _tree.Elsewhere;
        }

        _members.Add((key.ToArray(), new(this, TextInput.Decode(key))));
        return _members[^1].Path;
    }

    private sealed record Tree(HashSet<string> Maps)
    {
        public List<JsonPath> Paths { get; } = [];

        /// <summary>The top of another tree, for places that are not kept track of.</summary>
        public JsonPath Elsewhere => field ??= new([]);
    }
}
