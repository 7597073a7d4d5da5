// A little of everything that an interpreter does. The last expression is the output.
var seed = 1;
function draw(limit) {
    seed = seed * 16807 % 2147483647;
    return seed % limit;
}

function checksum(text) {
    var sum = 0;
    for (var i = 0; i < text.length; i++)
        sum = (sum * 31 + text.charCodeAt(i)) | 0;
    return sum;
}

function calls(n) {
    return n < 2 ? n : calls(n - 1) + calls(n - 2);
}

function primesBelow(limit) {
    var composite = new Uint8Array(limit), count = 0;
    for (var i = 2; i < limit; i++) {
        if (composite[i])
            continue;
        count++;
        for (var j = i * i; j < limit; j += i)
            composite[j] = 1;
    }
    return count;
}

function orbit(steps) {
    var body = {x: 1, y: 0, vx: 0, vy: 0.9};
    while (steps--) {
        var pull = 0.001 / Math.sqrt(body.x * body.x + body.y * body.y);
        body.x += 0.001 * (body.vx -= body.x * pull);
        body.y += 0.001 * (body.vy -= body.y * pull);
    }
    return body.x + " " + body.y.toExponential(12);
}

function Tree(depth) {
    this.children = depth ? [new Tree(depth - 1), new Tree(depth - 1)] : [];
}
Tree.prototype.size = function () {
    return this.children.reduce(function (sum, child) { return sum + child.size(); }, 1);
};

function words(count) {
    var list = [], seen = {};
    while (count--)
        list.push(draw(4000).toString(36));
    var text = list.sort().join(" ").replace(/\b(\w)(\w*)[aeiou]\b/g, "$2-$1").toUpperCase();
    text.split(" ").forEach(function (word) { seen[word] = (seen[word] || 0) + 1; });
    return checksum(JSON.stringify(JSON.parse(JSON.stringify(seen, null, 2))));
}

function errors(count) {
    var caught = 0;
    for (var i = 0; i < count; i++) {
        try {
            eval("(function (x) { return x.y.z + " + i + "; })")(i % 2 ? {y: {z: 1}} : {});
        } catch (error) {
            caught += error instanceof TypeError;
        }
    }
    return caught;
}

[calls(20), primesBelow(20000), orbit(5000), new Tree(10).size(), words(1000), errors(200)]
    .join("\n");
